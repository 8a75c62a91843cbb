# The one key that the other two files lack, and the defaults of the rest.
camera: {calibration: ../../../testdata/version-1/camera.yaml}
beacons: [1, 2, 3]
law: {name: finite-time, a: 0.5}
