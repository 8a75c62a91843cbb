# The convoy, flown on bearings alone by a user's law.
camera:
  calibration: camera.yaml
  mount: {facing: down, top: forward}
  fps: 30
  delay: 0.08
marker: {dictionary: DICT_4X4_50, size: 0.4}
beacons:
  - {id: 1, weight: 1, position: [1, 1]}
  - {id: 2, weight: 1, position: [0, 2]}
  - {id: 3, weight: 1, position: [-1, 1]}
  - {id: 4, weight: 1, position: [-1, -1]}
  - {id: 5, weight: 1, position: [0, -2]}
  - {id: 6, weight: 1, position: [1, -1]}
law:
  script: twisting.star
  input: bearings
  gains: {p: 0.4, root: 0.08, i: 0.1, sign: 0.01, most: 2}
height: 7
agent: {model: px4, position: [1.2, -0.8]}
wind: [2, -1]
beacon_velocity:
  - {constant: 0.5}
  - {constant: 0.8}
duration: 60
