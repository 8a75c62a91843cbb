# Five robots 20 m across, too wide for one picture from 12 m, watched in turn through a gimbal.
camera: {calibration: camera.yaml, gimbal: true, delay: 0.08}
marker: {dictionary: DICT_4X4_50, size: 1}
beacons:
  - {id: 1, position: [10, 1]}
  - {id: 2, position: [3, 9]}
  - {id: 3, position: [-8, 7]}
  - {id: 4, position: [-9, -5]}
  - {id: 5, position: [2, -10]}
height: 12
agent: {model: px4, position: [2, -1.5]}
wind: [2, -1]
beacon_velocity:
  - {constant: 0.6}
  - {constant: 0.8}
limits: {distance: 500}
duration: 60
