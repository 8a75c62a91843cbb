cam0:
  intrinsics: [200, 200, 160, 120]
  distortion_coeffs: [0, 0, 0, 0]
  resolution: [320, 240]
cam1:
  intrinsics: [220, 221, 161, 119]
  distortion_coeffs: [-0.1, 0.02, 0, 0]
  resolution: [320, 240]
