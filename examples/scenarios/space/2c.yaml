# The paper's simulation 2c on a multicopter, in a cube of 8 m, through four fisheye cameras.
cameras:
  - {name: front, calibration: camera.yaml, mount: {facing: forward}, delay: 0.08}
  - {name: right, calibration: camera.yaml, mount: {facing: right}, delay: 0.06}
  - {name: back, calibration: camera.yaml, mount: {facing: back}, delay: 0.11}
  - {name: left, calibration: camera.yaml, mount: {facing: left}, delay: 0.08}
marker: {dictionary: DICT_4X4_50, size: 0.9}
beacons:
  - {id: 1, position: [-4, -4, -10]}
  - {id: 2, position: [-4, -4, -2]}
  - {id: 3, position: [-4, 4, -10]}
  - {id: 4, position: [-4, 4, -2]}
  - {id: 5, position: [4, -4, -10]}
  - {id: 6, position: [4, -4, -2]}
  - {id: 7, position: [4, 4, -10]}
  - {id: 8, position: [4, 4, -2]}
geometry: space
law: damped-sliding
agent: {model: px4, position: [2.5, 2.5, -7.5]}
beacon_velocity:
  - {amplitude: 1, frequency: 0.5}
  - {constant: 1}
limits: {ceiling: 40}
duration: 40
