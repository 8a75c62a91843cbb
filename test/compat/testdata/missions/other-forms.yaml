# The keys that cannot stand beside those of every-key.yaml, and the short forms of sections.
camera:
  calibration: {file: matrix.txt, distortion: distortion.txt}
  mount: {quaternion: [0.5, 0.5, 0.5, 0.5]}
  size: [320, 240]
marker: DICT_6X6_50
beacons: [1, 2, 3]
law: {name: damped-adaptive, k1: 1.5, k2: 0.2}
link: udpin:127.0.0.1:14552
recording: false
agent: ardupilot
