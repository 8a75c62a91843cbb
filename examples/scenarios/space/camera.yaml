# A fisheye lens that sees about 150 degrees each way.
image_width: 800
image_height: 800
camera_name: fisheye
camera_matrix: {rows: 3, cols: 3, data: [310.0, 0.0, 401.2, 0.0, 309.6, 398.4, 0.0, 0.0, 1.0]}
distortion_model: equidistant
distortion_coefficients: {rows: 1, cols: 4, data: [-0.012, 0.002, 0.0, 0.0]}
