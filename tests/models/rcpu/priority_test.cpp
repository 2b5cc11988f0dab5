#include "models/rcpu/exact/priority.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <random>

namespace upsetmc::rcpu {
namespace {

using enum Structure;
using Texts = std::vector<std::string>;

constexpr std::array all_five = {st0, st1, st2, st3, st4};
constexpr std::array two_channels = {st1, st2, st3, st4};

Texts orders(const std::vector<Stretch>& series) {
  Texts texts;
  for (const Stretch& stretch : series) texts.push_back(order_text(stretch.order));
  return texts;
}

Texts over_time(const Parts& rates, double to) {
  return orders(Priorities::over_time(rates).series(all_five, 0, to));
}

std::vector<Stretch> over_software(double hardware, double backup_hardware, double backup_software,
                                   double from) {
  return Priorities::over_software({hardware, from, backup_hardware, backup_software, 0.999})
      .series(two_channels, from, 1);
}

/// The paper's own polynomials, without the diagnostics, which all structures share.
long double printed_formula(Structure structure, const Parts& hazards) {
  const auto works = [](long double hazard) { return std::exp(-hazard); };
  const long double a = works(hazards.hardware), p = works(hazards.software),
                    a1 = works(hazards.backup_hardware), p1 = works(hazards.backup_software);
  const std::array values = {a * p, 2 * a * p - a * a * p * p, -a * a * p * p1 + a * p1 + a * p,
                             -a * a1 * p * p1 + a1 * p1 + a * p, (2 - a) * a * p};
  return values.at(static_cast<std::size_t>(structure));
}

/// Whether the polynomials agree with an order, as far as they can tell.
bool formulas_agree(const Order& order, const Parts& hazards) {
  long double above = 2;
  for (const auto& group : order) {
    const long double value = printed_formula(group.front(), hazards);
    if (value > above * (1 + 1e-17L)) return false;
    for (const Structure tied : group) {
      if (std::abs(printed_formula(tied, hazards) / value - 1) > 1e-13L) return false;
    }
    above = value;
  }
  return true;
}

TEST_CASE("Table 1: the priority series over 20,000 hours") {
  CHECK(over_time({1e-6, 1e-6, 1e-5, 1e-5, 1e-8}, 2e4) == Texts{"St1 > St2 > St3 > St4 > St0"});
  CHECK(over_time({1e-7, 1e-7, 1e-6, 1e-6, 1e-8}, 2e4) == Texts{"St1 > St2 > St3 > St4 > St0"});
  CHECK(over_time({1e-6, 1e-6, 1e-7, 1e-7, 1e-8}, 2e4) == Texts{"St3 > St2 > St1 > St4 > St0"});
  CHECK(over_time({1e-8, 1e-8, 1e-7, 1e-7, 1e-9}, 2e4) == Texts{"St1 > St2 > St3 > St4 > St0"});
  // The second row as it is printed, with equal hardware rates.
  CHECK(over_time({1e-7, 1e-7, 1e-7, 1e-6, 1e-8}, 2e4) == Texts{"St1 > St2 = St3 > St4 > St0"});
}

TEST_CASE("St4 overtakes the structures with a worse backup, at the exact time") {
  // With equal rates r in the main channel, the crossover solves excess * t = log(1 + exp(-r t)).
  const auto series =
      Priorities::over_time({1e-6, 1e-6, 1e-5, 1e-5, 1e-8}).series(all_five, 0, HUGE_VAL);
  REQUIRE(orders(series) == Texts{"St1 > St2 > St3 > St4 > St0", "St1 > St2 > St3 = St4 > St0",
                                  "St1 > St2 > St4 > St3 > St0", "St1 > St2 = St4 > St3 > St0",
                                  "St1 > St4 > St2 > St3 > St0"});
  for (const auto& [tie, excess] : {std::pair(series[1], 18e-6), std::pair(series[3], 9e-6)}) {
    CHECK(tie.from == tie.to);
    CHECK(excess * tie.from == Approx(std::log1p(std::exp(-1e-6 * tie.from))).epsilon(1e-14));
  }
}

TEST_CASE("zero and equal rates give ties") {
  CHECK(over_time({0, 0, 1, 1, 1}, 10) == Texts{"St0 = St1 = St2 = St3 = St4"});
  CHECK(over_time({0, 1, 0, 1, 0}, 10) == Texts{"St1 = St2 = St3 > St0 = St4"});
  CHECK(over_time({1, 0, 2, 0, 0}, 10) == Texts{"St1 = St2 = St4 > St3 > St0"});
  CHECK(over_time({0.1, 0.2, 0.3, 0, 0}, 10) == Texts{"St2 > St1 = St3 > St4 > St0"});
  // A difference that is lost in the sum of a channel's rates still decides.
  CHECK(over_time({1, 1e-30, 1, 2e-30, 0}, 1e-3) == Texts{"St1 > St2 = St3 > St4 > St0"});
}

TEST_CASE("Table 2: the priority series over the main software's probability") {
  const auto first = over_software(0.995, 0.99, 0.99, 0.99);
  REQUIRE(orders(first) == Texts{"St1 = St2 > St3 > St4", "St1 > St2 > St3 > St4",
                                 "St1 > St2 > St3 = St4", "St1 > St2 > St4 > St3",
                                 "St1 > St2 = St4 > St3", "St1 > St4 > St2 > St3",
                                 "St1 = St4 > St2 > St3"});
  CHECK(first[0].to == 0.99);
  CHECK(first[2].from == Approx(0.999924).epsilon(0).margin(5e-7));

  const auto second = over_software(0.99, 0.995, 0.995, 0.99);
  CHECK(order_text(second.at(0).order) == "St3 > St2 > St1 > St4");
  CHECK(order_text(second.at(1).order) == "St3 > St1 = St2 > St4");
  CHECK(order_text(second.at(2).order) == "St3 > St1 > St2 > St4");
  CHECK(second[1].from == 0.995);

  const auto third = over_software(0.999, 0.999, 0.995, 0.99);
  CHECK(orders(third) == Texts{"St2 = St3 > St1 > St4", "St1 = St2 = St3 > St4",
                               "St1 > St2 = St3 > St4", "St1 > St2 = St3 = St4",
                               "St1 > St4 > St2 = St3", "St1 = St4 > St2 = St3"});
  CHECK(orders(over_software(0.999, 0.999, 0.995, 0.9955)).front() == "St1 > St2 = St3 > St4");

  // The paper prints St2 > St1 = St3 > St4 for the whole of the last row. It holds at one point.
  const auto last = over_software(0.99999, 0.9995, 0.9995, 0.999);
  CHECK(order_text(last.at(1).order) == "St2 > St1 = St3 > St4");
  CHECK(last[1].from == Approx(0.99901).epsilon(0).margin(5e-7));
  CHECK(order_text(last.at(4).order) == "St1 > St2 > St3 > St4");
  CHECK(last[4].from == 0.9995);
}

TEST_CASE("every stretch of a random series agrees with the paper's formulas") {
  std::mt19937_64 engine(1);
  // Few distinct values, so that zeros and ties are common.
  const auto hazard = [&] { return static_cast<double>(engine() % 6) / 10; };
  int changes = 0, reversals_caught = 0;
  for (int model = 0; model < 2000; ++model) {
    const Parts rates{hazard(), hazard(), hazard(), hazard(), hazard()};
    Parts probabilities;
    for (const PartKind& kind : part_kinds) probabilities.*kind.member = 1 - rates.*kind.member;
    const auto check = [&](const std::vector<Stretch>& series, auto hazards_at) {
      changes += static_cast<int>(series.size()) - 1;
      for (const Stretch& stretch : series) {
        for (const double share : {1e-6, 0.5, 1 - 1e-6}) {
          const Parts hazards = hazards_at(std::lerp(stretch.from, stretch.to, share));
          REQUIRE(formulas_agree(stretch.order, hazards));
          const Order reversed(stretch.order.rbegin(), stretch.order.rend());
          if (share != 0.5 || reversed.size() == 1) continue;
          REQUIRE_FALSE(formulas_agree(reversed, hazards));
          ++reversals_caught;
        }
      }
    };
    check(Priorities::over_time(rates).series(all_five, 0, 12),
          [&](double hours) { return hazards_after(rates, hours); });
    check(Priorities::over_software(probabilities).series(all_five, 0.3, 1), [&](double software) {
      probabilities.software = software;
      return hazards_of(probabilities);
    });
  }
  CHECK(changes > 5000);
  CHECK(reversals_caught > 5000);
}

}  // namespace
}  // namespace upsetmc::rcpu
