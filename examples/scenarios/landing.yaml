# The pilot's Land comes down on the point. The small marker beside it is read on the last metres.
camera: {calibration: camera.yaml, delay: 0.08}
marker: {size: 0.4}
beacons:
  - {id: 1, position: [4, 3]}
  - {id: 2, position: [2, 3.3]}
  - {id: 3, position: [2, 1]}
  - {id: 4, position: [4, 0.7]}
  - {id: 5, position: [3.04, 1.97], marker_size: 0.08, optional: true, weight: 0.001}
landing_target: true
height: 8
agent: {position: [4.6, 0.8]}
wind: [2, -1]
