"""Writes small.mcap with the rosbags library, so that the tests read bytes that weber did not encode."""

import math
import shutil
import tempfile
from typing import Any

import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

STORE = get_typestore(Stores.ROS2_HUMBLE)


def make(kind: str, *fields: Any) -> Any:
    """Builds a message of a type such as sensor_msgs/Imu."""
    return STORE.types[kind.replace("/", "/msg/")](*fields)


HEADER = make("std_msgs/Header", make("builtin_interfaces/Time", 100, 250_000_000), "odd")
ZERO, UNKNOWN = make("geometry_msgs/Vector3", 0, 0, 0), np.zeros(9)
# The nose points north, and the right side is 0.2 rad down.
C, S = math.cos(0.1) / math.sqrt(2), math.sin(0.1) / math.sqrt(2)
NORTH = make("geometry_msgs/Quaternion", S, S, C, C)
# 1 m east, 2 m north and 3 m up.
POSE = make("geometry_msgs/Pose", make("geometry_msgs/Point", 1, 2, 3), NORTH)


def imu(variance: float) -> Any:
    """A variance of -1 says that there is no orientation."""
    return make("sensor_msgs/Imu", HEADER, NORTH, np.array([variance] + [0.0] * 8), ZERO, UNKNOWN, ZERO, UNKNOWN)


def image(encoding: str, pixels: Any, big_endian: int = 0) -> Any:
    """Pads each row of a 4x2 picture with three bytes."""
    rows = np.pad(np.frombuffer(pixels.tobytes(), np.uint8).reshape(2, -1), ((0, 0), (0, 3)), constant_values=77)
    return make("sensor_msgs/Image", HEADER, 2, 4, encoding, big_endian, rows.shape[1], rows.ravel())


def info(focal: float) -> Any:
    """The rectified focal length is nine tenths of the raw one."""
    return make("sensor_msgs/CameraInfo", HEADER, 480, 640, "plumb_bob", np.array([-0.1, 0.01, 0, 0, 0]),
                np.array([focal, 0, 320, 0, focal, 240, 0, 0, 1.0]), np.eye(3).ravel(),
                np.array([0.9 * focal, 0, 321, 0, 0, 0.9 * focal, 241, 0, 0, 0, 1, 0]), 0, 0,
                make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False))


GREY = np.array([[0, 30, 60, 90], [120, 150, 180, 210]], np.uint8)
NONE, HALF = np.zeros_like(GREY), np.full_like(GREY, 128)
FORWARD = make("geometry_msgs/Twist", make("geometry_msgs/Vector3", 4, 0, 0), ZERO)
MESSAGES = [
    ("/down/image_raw", image("mono8", GREY)),
    ("/down/image_raw", image("rgb8", np.dstack([GREY] * 3))),
    ("/down/image_raw", image("bgra8", np.dstack([GREY] * 3 + [HALF]))),
    ("/down/image_raw", image("yuv422", np.dstack([HALF, GREY]))),
    ("/down/image_raw", image("yuv422_yuy2", np.dstack([GREY, HALF]))),
    ("/down/image_raw", image("mono16", GREY.astype("<u2") * 16)),
    ("/down/image_raw", image("mono16", (GREY.astype("u2") * 256).astype(">u2"), 1)),
    ("/down/image_raw/compressed", make("sensor_msgs/CompressedImage", HEADER, "jpeg", GREY.ravel())),
    ("/down/camera_info", info(500)),
    ("/depth/image_rect", image("32FC1", GREY.astype("f4"))),
    ("/depth/camera_info", info(400)),
    ("/depth/red", image("bgr8", np.dstack([NONE, NONE, NONE + 200]))),
    ("/depth/red", image("bayer_rggb8", np.array([[200, 0, 200, 0], [0, 0, 0, 0]], np.uint8))),
    ("/zed/imu/data", imu(0.1)),
    ("/mavros/imu/data_raw", imu(-1)),
    ("/mavros/imu/data", imu(0.1)),
    ("/mavros/local_position/pose", make("geometry_msgs/PoseStamped", HEADER, POSE)),
    ("/mavros/setpoint_position/local", make("geometry_msgs/PoseStamped", HEADER, POSE)),
    ("/mavros/local_position/odom", make("nav_msgs/Odometry", HEADER, "base_link",
                                         make("geometry_msgs/PoseWithCovariance", POSE, np.zeros(36)),
                                         make("geometry_msgs/TwistWithCovariance", FORWARD, np.zeros(36)))),
]

with tempfile.TemporaryDirectory() as folder:
    writer = Writer(folder + "/small", version=9, storage_plugin=StoragePlugin.MCAP)
    writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    with writer:
        topics = {}
        for n, (topic, message) in enumerate(MESSAGES):
            if topic not in topics:
                topics[topic] = writer.add_connection(topic, message.__msgtype__, typestore=STORE)
            data = STORE.serialize_cdr(message, message.__msgtype__, little_endian="odom" not in topic)
            writer.write(topics[topic], 101 * 10**9 + n, data)
    shutil.copy(folder + "/small/small.mcap", "small.mcap")
