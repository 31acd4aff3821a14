#include "tests/nodes/robots/ames/dense.hpp"
#include "tests/nodes/robots/ames/fixtures.hpp"

namespace ames::test {
namespace {

template <std::size_t N>
kalman::Covariance<N> random_covariance(kg::Random& random) {
  kalman::Covariance<N> covariance{};
  for (std::size_t k = 0; k < 2 * N; ++k) {
    kalman::Vector<N> draw{};
    std::generate(draw.begin(), draw.end(), [&] { return random.uniform(-1, 1); });
    for (std::size_t i = 0; i < N * N; ++i) {
      covariance[i / N][i % N] += draw[i / N] * draw[i % N];
    }
  }
  return covariance;
}

template <std::size_t M, std::size_t N>
void fill_randomly(kalman::Sparse<M, N>& matrix, kg::Random& random) {
  for (std::size_t i = 0; i < M; ++i) {
    const double density = random.uniform(-0.3, 1);  // Some rows stay empty.
    for (std::size_t j = 0; j < N; ++j) {
      matrix.set(i, j, random.uniform() < density ? random.uniform(-1, 1) : 0);
    }
  }
}

template <std::size_t M, std::size_t N>
void compare_with_textbook(kg::Random& random) {
  kalman::Covariance<N> p = random_covariance<N>(random);
  kalman::Sparse<N, N> change;
  fill_randomly(change, random);
  const Dense f = sum(diagonal_matrix(N, N, 1), dense(change));
  const Dense predicted = product(product(f, dense(p)), transposed(f));
  kalman::predict(p, change);
  CHECK(largest_difference(dense(p), predicted) < 1e-11);
  CHECK(dense(p) == transposed(dense(p)));

  kalman::Measurement<M, N> m;
  fill_randomly(m.jacobian, random);
  m.noise = random_covariance<M>(random);
  std::generate(m.innovation.begin(), m.innovation.end(), [&] { return random.normal(); });
  const Dense h = dense(m.jacobian);
  const Dense y = column(m.innovation);
  const Dense weight = inverse(sum(product(product(h, predicted), transposed(h)), dense(m.noise)));
  const Dense gain = product(product(predicted, transposed(h)), weight);
  kalman::Vector<N> correction{};
  const kalman::Outcome outcome = kalman::update(p, correction, m);
  CHECK(outcome.used);
  CHECK(outcome.nis == doctest::Approx(product(product(transposed(y), weight), y)[0][0]));
  CHECK(largest_difference(column(correction), product(gain, y)) < 1e-10);
  CHECK(largest_difference(dense(p), sum(predicted, product(product(gain, h), predicted), -1)) <
        1e-9);
  CHECK(dense(p) == transposed(dense(p)));
}

TEST_CASE("the sparse Kalman core gives the textbook's results, and stays symmetric") {
  kg::Random random(1);
  for (int round = 0; round < repeats(30); ++round) {
    compare_with_textbook<2, 7>(random);
    compare_with_textbook<6, 30>(random);
  }
}

TEST_CASE("independent measurements give the same one by one as in a block") {
  kg::Random random(2);
  kalman::Covariance<7> together = random_covariance<7>(random);
  kalman::Covariance<7> apart = together;
  kalman::Vector<7> joint{};
  kalman::Vector<7> serial{};
  kalman::Measurement<2, 7> both;
  double nis = 0;
  for (std::size_t i = 0; i < 2; ++i) {
    kalman::Measurement<1, 7> one;
    for (std::size_t j = 0; j < 7; ++j) {
      const double entry = random.normal();
      one.jacobian.set(0, j, entry);
      both.jacobian.set(i, j, entry);
    }
    both.innovation[i] = one.innovation[0] = random.normal();
    both.noise[i][i] = one.noise[0][0] = 0.5;
    nis += kalman::update(apart, serial, one).nis;
  }
  CHECK(kalman::update(together, joint, both).nis == doctest::Approx(nis));
  CHECK(largest_difference(column(joint), column(serial)) < 1e-12);
  CHECK(largest_difference(dense(together), dense(apart)) < 1e-12);
}

TEST_CASE("a measurement that is gated, not finite or of impossible noise changes nothing") {
  const kalman::Covariance<7> before = kalman::independent<7>({1, 1, 1, 1, 1, 1, 1});
  struct Case {
    double innovation;
    double noise;
    double nis;
  };
  for (const Case& bad : {Case{6, 3, 9}, Case{NAN, 3, INFINITY}, Case{INFINITY, 3, INFINITY},
                          Case{1, -2, INFINITY}, Case{1, NAN, INFINITY}}) {
    kalman::Covariance<7> covariance = before;
    kalman::Vector<7> correction{};
    kalman::Measurement<1, 7> m;
    m.jacobian.set(0, 2, 1);
    m.innovation[0] = bad.innovation;
    m.noise[0][0] = bad.noise;
    const kalman::Outcome outcome = kalman::update(covariance, correction, m, 8.9);
    CHECK_FALSE(outcome.used);
    CHECK(outcome.nis == bad.nis);
    CHECK(covariance == before);
    CHECK(correction == kalman::Vector<7>{});
  }
}

TEST_CASE("the normalised square weighs an error by the inverse of its covariance") {
  CHECK(kalman::normalised_square<2>({1, 2}, {{{2, 1}, {1, 3}}}) == doctest::Approx(7.0 / 5));
  CHECK(kalman::normalised_square<2>({1, 2}, {{{1, 2}, {2, 1}}}) == INFINITY);
}

}  // namespace
}  // namespace ames::test
