# Over a cruising group, one robot drives home and another arrives late. A ground station may change the mission.
camera: {calibration: camera.yaml, delay: 0.08}
marker: {size: 0.4}
beacons:
  - {id: 1, position: [1, 1]}
  - {id: 2, position: [-1.5, 0.5]}
  - {id: 3, position: [0, -1.5]}
  - {id: 4, position: [0.5, 2.2], optional: true, hidden: [20, 1000]}
  - {id: 5, position: [-1.5, -2], optional: true, hidden: [0, 45]}
adjustable: {weights: [0.2, 5], height: [6, 12], laws: [gradient, damped-sliding]}
height: 8
agent: {position: [1.2, -0.8]}
wind: [2, -1]
beacon_velocity: [0.6, 0.8]
duration: 80
