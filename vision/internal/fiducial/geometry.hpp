// Points, quadrilaterals, and the map from a marker's own square to the image.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace fiducial {

struct Point {
  float x, y;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(float k, Point a) { return {k * a.x, k * a.y}; }
inline float cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline float inner(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline float length(Point a) { return std::sqrt(a.x * a.x + a.y * a.y); }

// Quad runs clockwise on the screen.
using Quad = std::array<Point, 4>;

// kSquare is a marker's black border in its own coordinates, (u, v).
constexpr Quad kSquare = {{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};

inline Point centre(const Quad& q) { return 0.25f * (q[0] + q[1] + q[2] + q[3]); }
inline float area(const Quad& q) { return 0.5f * cross(q[2] - q[0], q[3] - q[1]); }

// axisU and axisV are the image's steps for one unit of u and v, averaged over the marker.
inline Point axisU(const Quad& q) { return 0.25f * (q[1] - q[0] + q[2] - q[3]); }
inline Point axisV(const Quad& q) { return 0.25f * (q[3] - q[0] + q[2] - q[1]); }

// breadth is the distance between the nearer pair of opposite sides.
inline float breadth(const Quad& q) { return area(q) / (2 * std::max(length(axisU(q)), length(axisV(q)))); }

// plausible reports whether a camera could see a square as q. It is false for NaN.
inline bool plausible(const Quad& q) {
  const float whole = area(q);
  for (int i = 0; i < 4; i++) {
    if (!(std::abs(q[i].x) < 1e5f && std::abs(q[i].y) < 1e5f)) return false;
    if (!(cross(q[(i + 1) % 4] - q[i], q[(i + 3) % 4] - q[i]) > 0.4f * whole)) return false;
  }
  return whole > 16 && breadth(q) > 0.1f * std::sqrt(whole);
}

inline bool contains(const Quad& q, Point p) {
  for (int i = 0; i < 4; i++) {
    if (cross(q[(i + 1) % 4] - q[i], p - q[i]) < 0) return false;
  }
  return true;
}

// grown scales q about its centre.
inline Quad grown(Quad q, float factor) {
  const Point middle = centre(q);
  for (Point& corner : q) corner = middle + factor * (corner - middle);
  return q;
}

// meet is where two lines cross, each given by a point and a direction.
inline Point meet(Point a, Point alongA, Point b, Point alongB) {
  return a + cross(b - a, alongB) / cross(alongA, alongB) * alongA;
}

// turned starts q at its corner number first.
inline Quad turned(const Quad& q, int first) {
  return {q[first], q[(first + 1) % 4], q[(first + 2) % 4], q[(first + 3) % 4]};
}

// Homography maps kSquare to a plausible quad: origin + (a·u + b·v) / (1 + g·u + h·v).
struct Homography {
  Point origin, a, b;
  float g, h;

  explicit Homography(const Quad& q) {
    // The diagonals cross at the origin, and the ratio in which each is cut gives the perspective along it.
    const Point first = q[2] - q[0], second = q[1] - q[3];
    const float s = cross(q[3] - q[0], second) / cross(first, second);
    const float t = cross(q[3] - q[0], first) / cross(first, second);
    origin = q[0] + s * first;
    const float sum = 2 * s - 1, difference = 2 * t - 1;
    g = (sum + difference) / 2;
    h = (sum - difference) / 2;
    const Point along = (1 + sum) * (q[2] - origin), across = (1 + difference) * (q[1] - origin);
    a = 0.5f * (along + across);
    b = 0.5f * (along - across);
  }

  Point operator()(Point p) const { return origin + (1 / (1 + g * p.x + h * p.y)) * (p.x * a + p.y * b); }
};

}  // namespace fiducial
