#pragma once

#include <array>
#include <cmath>

namespace tarn {

/// A point or direction, in patient millimetres or in continuous voxel coordinates.
struct Vec3 {
    std::array<double, 3> values{};

    constexpr Vec3() = default;
    constexpr Vec3(double x, double y, double z) : values{x, y, z} {}

    constexpr double& operator[](std::size_t axis) { return values[axis]; }
    constexpr double operator[](std::size_t axis) const { return values[axis]; }
    bool operator==(const Vec3&) const = default;
};

constexpr Vec3 operator+(const Vec3& a, const Vec3& b) {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

constexpr Vec3 operator-(const Vec3& a, const Vec3& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

constexpr Vec3 operator*(const Vec3& a, double factor) {
    return {a[0] * factor, a[1] * factor, a[2] * factor};
}

constexpr Vec3 scaled(const Vec3& a, const Vec3& factors) {
    return {a[0] * factors[0], a[1] * factors[1], a[2] * factors[2]};
}
constexpr double dot(const Vec3& a, const Vec3& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

constexpr Vec3 cross(const Vec3& a, const Vec3& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double length(const Vec3& a) {
    return std::sqrt(dot(a, a));
}

inline Vec3 normalised(const Vec3& a) {
    const double norm = length(a);
    return {a[0] / norm, a[1] / norm, a[2] / norm};
}

/// `a` after the shortest turn that takes the unit vector `from` to `to`, which is not its opposite.
constexpr Vec3 turnedLike(const Vec3& a, const Vec3& from, const Vec3& to) {
    const Vec3 axis = cross(from, to);
    const double cosine = dot(from, to);
    return a * cosine + cross(axis, a) + axis * (dot(axis, a) / (1 + cosine));
}

} // namespace tarn
