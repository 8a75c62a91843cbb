// The whole engine again, in another namespace, for processors that have AVX2.
#include "variant.hpp"

#ifdef FIDUCIAL_HAS_WIDE

// Every library header comes before the change of target. The linker keeps one copy of a library's inline
// function for both variants, and that copy must run on any processor.
#include <immintrin.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <unordered_map>
#include <utility>
#include <vector>

#pragma GCC push_options
#pragma GCC target("avx2,fma,bmi,bmi2,popcnt")
#define FIDUCIAL_WIDE
#define fiducial fiducial_wide

#include "advance.cpp"
#include "border.cpp"
#include "codebook.cpp"
#include "contour.cpp"
#include "corners.cpp"
#include "covered.cpp"
#include "evidence.cpp"
#include "fit.cpp"
#include "follow.cpp"
#include "identify.cpp"
#include "image.cpp"
#include "light.cpp"
#include "locate.cpp"
#include "normal.cpp"
#include "outline.cpp"
#include "pattern.cpp"
#include "pose.cpp"
#include "ripple.cpp"
#include "search.cpp"
#include "shadow.cpp"
#include "threshold.cpp"
#include "variant.cpp"
#include "verdict.cpp"

#pragma GCC pop_options

#endif
