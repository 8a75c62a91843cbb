# A seventh beacon repels, which leaves a minimum on each side of it.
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
  - {id: 7, weight: -1, position: [0, 0.1]}
law: {name: adaptive}
height: 7
agent: {model: px4, position: [1.2, -0.8]}
wind: [2, -1]
duration: 60
