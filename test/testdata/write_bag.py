"""Writes a flight as MAVROS and a camera driver would record it, with the rosbags library.

usage: write_bag.py BAG FLIGHT.json, where the latter has "lens", "attitudes" (t, w, x, y, z in NED and FRD)
and "frames" (t, and the path of a JPEG).
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

STORE = get_typestore(Stores.ROS2_HUMBLE)
EPOCH_NS = 1_750_000_000 * 10**9


def make(kind: str, *fields: Any) -> Any:
    """Builds a message of a type such as sensor_msgs/Imu."""
    return STORE.types[kind.replace("/", "/msg/")](*fields)


def stamp(t: float) -> int:
    """Puts the autopilot's seconds on ROS's clock."""
    return EPOCH_NS + round(t * 1e9)


def header(t: float, frame: str) -> Any:
    """Builds a std_msgs/Header."""
    return make("std_msgs/Header", make("builtin_interfaces/Time", *divmod(stamp(t), 10**9)), frame)


def in_enu(w: float, x: float, y: float, z: float) -> Any:
    """Converts by way of Euler angles: ROS's pitch is nose down, and its yaw anticlockwise from east."""
    roll = math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))
    pitch = -math.asin(2 * (w * y - z * x))
    yaw = math.pi / 2 - math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))
    (cr, sr), (cp, sp), (cy, sy) = ((math.cos(a / 2), math.sin(a / 2)) for a in (roll, pitch, yaw))
    return make("geometry_msgs/Quaternion", sr * cp * cy - cr * sp * sy, cr * sp * cy + sr * cp * sy,
                cr * cp * sy - sr * sp * cy, cr * cp * cy + sr * sp * sy)


def main(bag: str, description: str) -> None:
    """Logs each picture 70 ms after its stamp, so that a reader that takes the wrong time is found out."""
    flight = json.loads(Path(description).read_text())
    lens, zero, unknown = flight["lens"], make("geometry_msgs/Vector3", 0, 0, 0), np.zeros(9)
    events = []
    for t, *q in flight["attitudes"]:
        imu = make("sensor_msgs/Imu", header(t, "base_link"), in_enu(*q), unknown, zero, unknown, zero, unknown)
        events.append((t + 0.004, "/mavros/imu/data", imu))
    for t, path in flight["frames"]:
        picture = make("sensor_msgs/CompressedImage", header(t, "down"), "mono8; jpeg compressed mono8",
                       np.fromfile(path, np.uint8))
        info = make("sensor_msgs/CameraInfo", header(t, "down"), lens["height"], lens["width"], "plumb_bob",
                    np.array(lens["d"], float), np.array(lens["k"], float), np.eye(3).ravel(), np.zeros(12), 0, 0,
                    make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False))
        events += [(t + 0.07, "/down/image_raw/compressed", picture), (t + 0.07, "/down/camera_info", info)]
    with Writer(bag, version=9, storage_plugin=StoragePlugin.MCAP) as writer:
        topics = {}
        for t, topic, message in sorted(events, key=lambda event: event[0]):
            if topic not in topics:
                topics[topic] = writer.add_connection(topic, message.__msgtype__, typestore=STORE)
            writer.write(topics[topic], stamp(t), STORE.serialize_cdr(message, message.__msgtype__))


if __name__ == "__main__":
    main(*sys.argv[1:])
