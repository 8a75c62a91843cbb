#!/usr/bin/env python3
"""A detector for weber: each beacon is a light of its own colour. It needs OpenCV (python3-opencv).

    python3 leds.py /dev/video0 | weber fly mission.yaml --detections -
    python3 leds.py flight.mp4 > detections.jsonl
"""

import json
import os
import sys
import time

import cv2
import numpy as np

# Each beacon's id and its hue, in OpenCV's half degrees: red, green, blue and yellow.
HUES = {1: 0, 2: 60, 3: 120, 4: 30}
HUE_WIDTH = 10
LEAST_SATURATION, LEAST_VALUE, LEAST_PIXELS = 120, 150, 4


def find(picture: np.ndarray) -> list[dict[str, object]]:
    """Return the centre of each colour's largest spot. Put your own detector here, and leave pixels distorted."""
    hue, saturation, value = cv2.split(cv2.cvtColor(picture, cv2.COLOR_BGR2HSV))
    lit = (saturation >= LEAST_SATURATION) & (value >= LEAST_VALUE)
    markers: list[dict[str, object]] = []
    for beacon, wanted in HUES.items():
        near = np.abs((hue.astype(np.int16) - wanted + 90) % 180 - 90) <= HUE_WIDTH
        _, _, stats, centres = cv2.connectedComponentsWithStats((lit & near).astype(np.uint8))
        areas = stats[1:, cv2.CC_STAT_AREA]  # spot 0 is the background
        if len(areas) and areas.max() >= LEAST_PIXELS:
            markers.append({"id": beacon, "center": centres[1 + areas.argmax()].round(2).tolist()})
    return markers


def main(source: str) -> None:
    capture = cv2.VideoCapture(source)
    if not capture.isOpened():
        sys.exit(f"cannot open {source}; name a camera such as /dev/video0, or a video")
    capture.set(cv2.CAP_PROP_BUFFERSIZE, 1)  # a queued frame is an old one
    recorded = os.path.isfile(source)
    while capture.grab():
        # Stamp the frame before the work on it, so that the detector's own time is no delay to weber.
        t = capture.get(cv2.CAP_PROP_POS_MSEC) / 1000 if recorded else time.monotonic()
        decoded, picture = capture.retrieve()
        if decoded:
            print(json.dumps({"t": t, "markers": find(picture)}), flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
