# The pilot's Land comes down on the point. The small marker at it is read from 2 m up, to the ground.
camera: {calibration: camera.yaml, delay: 0.08}
marker: {size: 0.4}
beacons:
  - {id: 1, position: [1, 1]}
  - {id: 2, position: [-1, 1]}
  - {id: 3, position: [-1, -1]}
  - {id: 4, position: [1, -1]}
  - {id: 5, position: [0, 0], marker_size: 0.08, optional: true, weight: 0.001}
landing_target: true
height: 8
agent: {position: [1.6, -1.2]}
wind: [2, -1]
