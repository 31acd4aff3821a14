// The filter on motions in closed form. Errors are in degrees.
#include <doctest/doctest.h>

#include <limits>

#include "tests/nodes/estimate/imu_rows.hpp"

namespace estimate::test {
namespace {

/// For perfect sensors, which do not lag.
constexpr AttitudeTuning undelayed{.sensor_delay = 0};

Rows with_noise(Rows rows, double gyro_std, double accel_std) {
  kg::Random random(3);
  for (Row& row : rows) {
    row.gyro = row.gyro.value_or(Vec3{}) + gyro_std * random_vector(random);
    row.accel = row.accel.value_or(Vec3{}) + accel_std * random_vector(random);
  }
  return rows;
}

AttitudeFilter after(const Rows& rows, const AttitudeTuning& tuning = undelayed) {
  AttitudeFilter filter(tuning);
  feed(filter, rows);
  return filter;
}

double bias_error(const AttitudeFilter& filter, const Vec3& degrees_per_second) {
  return norm((1 / degree) * filter.gyro_bias() - degrees_per_second);
}

/// Lies level, and from 10 s on at another roll, with nothing on the gyro.
Rows unseen_roll(double angle) {
  Rows rows = Motion{}.record(30);
  for (Row& row : rows) {
    row = row.time < 10 ? row : lying(about_x(angle)).at(row.time);
  }
  return rows;
}

}  // namespace

TEST_CASE("the first sample gives the tilt in any pose, with a yaw of 0") {
  for (const double roll : {0.0, 0.3, -2.0, kg::pi}) {
    for (const double pitch : {0.0, -1.0, kg::pi / 2}) {
      const Quaternion truth = about_y(pitch) * about_x(roll);
      const Quaternion estimate = after({lying(truth).at(0)}).orientation();
      CHECK(tilt_error(estimate, truth) < 1e-6);
      CHECK(std::abs(roll_pitch_yaw(estimate)[2]) < 1e-6);
    }
  }
  const Row upside_down{0, Vec3{}, Vec3{0, 0, -9.81}, {}};
  CHECK(total_error(after({upside_down}).orientation(), about_x(kg::pi)) < 1e-6);
}

TEST_CASE("a false first sample is forgotten within a second") {
  for (const Vec3& first : {Vec3{9.81, 0, 0}, Vec3{0, 1, -9.81}, Vec3{-100, 30, 0}}) {
    Rows rows = Motion{}.record(5);
    rows.front().accel = first;
    CHECK(filter_errors(rows, 1).max < 0.5);
  }
}

TEST_CASE("it follows a tumble from a moving start at 50 Hz to 2 kHz, with even or uneven steps") {
  for (const double rate : {50.0, 200.0, 2000.0}) {
    for (const double jitter : {0.0, 0.9}) {
      CAPTURE(rate);
      CAPTURE(jitter);
      CHECK(filter_errors(tumbling().record(25, rate, jitter), 10, undelayed).rms < 0.5);
    }
  }
}

TEST_CASE("uneven steps integrate a rate that rises linearly without error") {
  const Motion spin_up{[](double t) { return about_z(t + 0.5 * t * t); }};
  const Rows rows = spin_up.record(5, 50, 0.9);
  CHECK(total_error(after(rows).orientation(), spin_up.attitude(rows.back().time)) < 1e-6);
}

TEST_CASE("sensor_delay makes up for readings that lag") {
  const Motion rocking{[](double t) { return about_x(std::sin(3 * t)); }};
  Rows rows = rocking.record(20);
  for (Row& row : rows) {
    row.truth = rocking.attitude(row.time + 0.01);
  }
  const double lag_error = 0.01 * 3 / std::sqrt(2) / degree;
  CHECK(filter_errors(rows, 0, undelayed).rms == doctest::Approx(lag_error).epsilon(0.02));
  CHECK(filter_errors(rows, 0, {.sensor_delay = 0.01}).rms < 0.05);
}

TEST_CASE("the mounting does not change the tilt error") {
  const Rows rows = with_bias(with_noise(tumbling().record(10), 0.002, 0.05), {1, 0, -1});
  const double upright = filter_errors(rows).rms;
  kg::Random random(4);
  for (int i = 0; i < 10; ++i) {
    CHECK(filter_errors(remounted(rows, random_rotation(random))).rms == doctest::Approx(upright));
  }
}

TEST_CASE("at rest it learns the bias on all three axes, a large one too") {
  const Rows still = with_noise(lying(about_x(0.2)).record(20), 0.002, 0.05);
  for (const Vec3& bias : {Vec3{1, -1, 1}, Vec3{0, 0, -2}, Vec3{15, -10, 12}}) {
    const AttitudeFilter filter = after(with_bias(still, bias));
    CHECK(filter.at_rest());
    CHECK(bias_error(filter, bias) < 0.03);
    CHECK(tilt_error(filter.orientation(), about_x(0.2)) < 0.1);
  }
}

TEST_CASE("it learns the bias without ever resting") {
  const AttitudeFilter filter = after(with_bias(tumbling().record(120, 100), {1, -1, 1}));
  CHECK_FALSE(filter.at_rest());
  CHECK(bias_error(filter, {1, -1, 1}) < 0.3);
}

TEST_CASE("a slow steady tilt is not taken for bias") {
  for (const double rate : {0.2, 0.5, 0.9, 1.5, 3.0}) {
    CAPTURE(rate);
    const Rows rows = Motion{[=](double t) { return about_x(rate * degree * t); }}.record(30);
    CHECK(filter_errors(rows).max < 0.1);
    CHECK(bias_error(after(rows), {}) < 0.02);
  }
}

TEST_CASE("a steady turn about the vertical counts as bias only below rest_rate") {
  const auto turning = [](double rate) {
    return Motion{[=](double t) { return about_z(rate * degree * t); }}.record(10);
  };
  CHECK(bias_error(after(turning(3)), {}) < 1e-6);
  CHECK(bias_error(after(turning(2)), {0, 0, 2}) < 0.01);
  CHECK(bias_error(after(turning(2), {.rest_rate = 0}), {}) < 1e-6);
}

TEST_CASE("a banked turn is neither rest nor bias") {
  constexpr double rate = 0.3;
  constexpr double bank = 0.7;
  const Motion circle{[](double t) { return about_z(rate * t) * about_x(-bank); },
                      [](double t) {
                        return rotate(about_z(rate * t), {0, 9.81 * std::tan(bank), 0});
                      }};
  RestDetector detector;
  for (const Row& row : circle.record(5)) {
    detector.add_gyro(row.gyro.value_or(Vec3{}), 0.005);
    detector.add_accel(row.accel.value_or(Vec3{}), 0.005);
  }
  CHECK_FALSE(detector.at_rest({}, 0.044));
  CHECK_FALSE(detector.contradicts({}));
  CHECK(detector.contradicts({0.2, 0, 0}));
}

TEST_CASE("rest begins after 1.5 s, bears vibration and ends with the first turn") {
  const Motion late{[](double t) { return about_x(std::max(t - 5, 0.0)); }};
  const Rows rows = with_noise(late.record(6, 1000), 0.02, 0.3);
  CHECK_FALSE(after(without(rows, 1.4, 6)).at_rest());
  CHECK(after(without(rows, 4.9, 6)).at_rest());
  CHECK_FALSE(after(without(rows, 5.02, 6)).at_rest());
}

TEST_CASE("a push of 3 s that leans the accelerometer by 17 deg hardly tilts it") {
  Motion push;
  push.acceleration = [](double t) { return Vec3{t > 20 && t < 23 ? 3.0 : 0.0, 0, 0}; };
  CHECK(filter_errors(with_noise(push.record(40), 0.002, 0.05), 5).max < 4);
}

TEST_CASE("a turn that the gyro missed is put right within 4 s of rest") {
  for (const double angle : {5.0, 30.0, 90.0, 180.0}) {
    CAPTURE(angle);
    CHECK(filter_errors(unseen_roll(angle * degree), 14).max < 0.2);
  }
}

TEST_CASE("after a gap in which it was turned, it has the new tilt within a second") {
  for (const double gap : {1.0, 4.0, 10.0}) {
    for (const double angle : {0.5, kg::pi}) {
      CAPTURE(gap);
      CAPTURE(angle);
      CHECK(filter_errors(without(unseen_roll(angle), 10 - gap, 10), 11).max < 0.5);
    }
  }
}

TEST_CASE("in motion it bridges a short gap and recovers from a long one") {
  const Rows rows = tumbling().record(40);
  CHECK(filter_errors(without(rows, 20, 20.1), 15, undelayed).max < 1);
  CHECK(filter_errors(without(rows, 20, 23), 30, undelayed).max < 1);
}

TEST_CASE("a repeated row changes nothing") {
  const Rows rows = tumbling().record(5);
  Rows doubled;
  for (const Row& row : rows) {
    doubled.insert(doubled.end(), 2, row);
  }
  CHECK(total_error(after(doubled).orientation(), after(rows).orientation()) < 1e-9);
}

TEST_CASE("the two sensors may lose samples, or never share a time") {
  Rows holed = tumbling().record(25, 400);
  Rows alternating = holed;
  kg::Random random(5);
  for (std::size_t i = 0; i < holed.size(); ++i) {
    if (const double draw = random.uniform(); draw < 0.4) {
      (draw < 0.2 ? holed[i].gyro : holed[i].accel).reset();
    }
    (i % 8 == 0 ? alternating[i].gyro : alternating[i].accel).reset();
  }
  CHECK(filter_errors(holed, 10, undelayed).rms < 0.5);
  CHECK(filter_errors(alternating, 10, undelayed).rms < 0.5);
}

TEST_CASE("without a gyro the tilt follows the accelerometer") {
  Rows rows = Motion{[](double t) { return about_x(0.1 * t); }}.record(20);
  for (Row& row : rows) {
    row.gyro = row.time < 5 ? row.gyro : std::nullopt;
  }
  CHECK(filter_errors(rows).max < 2);
  CHECK_FALSE(after(rows).has_gyro());
}

TEST_CASE("through free fall the gyro carries the tilt") {
  for (const double residue : {0.0, 1.0}) {
    Motion drop{[](double t) { return about_x(t); }};
    drop.acceleration = [=](double t) {
      return t > 5 && t < 15 ? Vec3{residue, 0, -9.81} : Vec3{};
    };
    CHECK(filter_errors(drop.record(20), 0, undelayed).max < 0.1);
  }
}

TEST_CASE("it has no tilt, and says so, until the accelerometer reads something") {
  AttitudeFilter filter = after({{0, Vec3{}, Vec3{}, {}}, {0.01, Vec3{}, Vec3{}, {}}});
  CHECK_FALSE(filter.has_tilt());
  CHECK(filter.tilt_std() == kg::pi);
  CHECK(total_error(filter.orientation(), {}) == 0);
  feed(filter, without(lying(about_y(1)).record(5), 0, 0.02));
  CHECK(total_error(filter.orientation(), about_y(1)) < 1e-6);
  CHECK(filter.tilt_std() < 1 * degree);
}

TEST_CASE("readings that are not finite, or absurd, are not plausible") {
  CHECK(AttitudeFilter::plausible({4000, 0, -70}));
  CHECK_FALSE(AttitudeFilter::plausible({0, std::numeric_limits<double>::quiet_NaN(), 0}));
  CHECK_FALSE(AttitudeFilter::plausible({0, 0, std::numeric_limits<double>::infinity()}));
  CHECK_FALSE(AttitudeFilter::plausible({1e200, 0, 0}));
}

TEST_CASE("wild readings and times leave a unit quaternion, and rest then restores the tilt") {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    CAPTURE(seed);
    kg::Random random(seed);
    const auto size = [&](double low, double high) {
      return std::pow(10, random.uniform(low, high));
    };
    Rows rows;
    double time = 0;
    for (int i = 0; i < 300; ++i) {
      time += random.below(10) == 0 ? -size(-9, 0) : size(-9, 2);
      rows.push_back({time, size(-6, 4) * random_vector(random), {}, {}});
      rows.push_back({time, {}, size(-2, 4) * random_vector(random), {}});
    }
    const Quaternion pose = random_rotation(random);
    for (int i = 0; i < 2000; ++i) {
      rows.push_back(lying(pose).at(time + 0.01 * i));
    }
    AttitudeFilter filter;
    const std::vector<Quaternion> estimates = feed(filter, rows);
    CHECK(std::all_of(estimates.begin(), estimates.end(), [](const Quaternion& q) {
      return std::abs(square(q.w) + square(q.x) + square(q.y) + square(q.z) - 1) < 1e-12;
    }));
    CHECK(tilt_error(filter.orientation(), pose) < 0.5);
  }
}

}  // namespace estimate::test
