"""A ground station made of pymavlink alone: ground_station.py ENDPOINT NAME=VALUE...

It lists weber's parameters through the autopilot, sets each of the given ones, and prints the answers as JSON.
"""

import json
import sys
import time

from pymavlink import mavutil

SYSTEM, WEBER = 1, 191


def answer(link: mavutil.mavfile):
    """Returns weber's next PARAM_VALUE, or None after a second without one."""
    end = time.monotonic() + 1
    while time.monotonic() < end:
        message = link.recv_match(type="PARAM_VALUE", blocking=True, timeout=0.2)
        if message and message.get_srcComponent() == WEBER:
            return message
    return None


def list_all(link: mavutil.mavfile) -> dict[str, float]:
    values: dict[str, float] = {}
    for _ in range(10):
        link.mav.heartbeat_send(mavutil.mavlink.MAV_TYPE_GCS, mavutil.mavlink.MAV_AUTOPILOT_INVALID, 0, 0, 0)
        link.mav.param_request_list_send(SYSTEM, WEBER)
        while message := answer(link):
            values[message.param_id] = message.param_value
            if len(values) == message.param_count:
                return values
    sys.exit(f"the list stopped at {values}")


def set_one(link: mavutil.mavfile, name: str, value: float) -> float:
    for _ in range(10):
        link.mav.param_set_send(SYSTEM, WEBER, name.encode(), value, mavutil.mavlink.MAV_PARAM_TYPE_REAL32)
        while message := answer(link):
            if message.param_id == name:
                return message.param_value
    sys.exit(f"{name} was not answered")


def main() -> None:
    link = mavutil.mavlink_connection(sys.argv[1], source_system=254)
    listed = list_all(link)
    pairs = (argument.split("=") for argument in sys.argv[2:])
    echoed = [set_one(link, name, float(value)) for name, value in pairs]
    print(json.dumps({"listed": listed, "echoed": echoed}))


if __name__ == "__main__":
    main()
