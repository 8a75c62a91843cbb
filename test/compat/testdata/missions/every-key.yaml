# The keys of the first release's missions and scenarios, each away from its default.
name: every key
camera:
  source: libcamera
  calibration: {file: cameras.yaml, camera: cam1, model: plumb_bob}
  mount: {facing: forward, top: left, roll: 1 deg, pitch: 2 deg, yaw: 0.25, offset: [0.1, 0.2, 0.3]}
  size: 320x240
  fps: 20
  delay: 0.05
marker: {dictionary: DICT_5X5_100, size: 0.5}
beacons:
  - id: 7
    weight: 1.5
    position: [1, 2, -0.5]
    size: 0.7
    hidden: [[3, 4]]
    bearing_error: {constant: 0.01, amplitude: 0.02, frequency: 0.3}
  - {id: 8, position: [-3, 0]}
  - {id: 9, position: [0, -3]}
law: {name: adaptive-sliding, k: 0.6, beta: 0.2, k_beta: 0.4, tau_beta: 0.3}
geometry: slant
ground: sloped
height: 6
vision_aiding: true
vehicle: {velocity_lag: 0.6, tilt_lag: 0.2}
limits: {speed: 4, acceleration: 2, climb: 0.5, floor: 3, ceiling: 20, distance: 50, keep_out: 2}
failsafe: land
link: {endpoint: "udpin:127.0.0.1:14551", system: 3, signing_key: signing.key}
recording: {enabled: false, folder: kept, reserve_mb: 100}
agent: {model: ardupilot, position: [4, 5, -6], heading: 0.5, drag: 0.4, velocity_error: 0.1, optical_flow: true}
beacon_velocity: [0.5, {constant: 0.1, amplitude: 0.2, frequency: 0.4}]
wind: [2, 1]
gps_lost: 15
duration: 40
step: 0.004
seed: 11
