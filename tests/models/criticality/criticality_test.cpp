#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "models/criticality/exact/analysis.hpp"
#include "models/criticality/exact/ranking.hpp"

namespace upsetmc::criticality {
namespace {

Design design_of(const std::vector<double>& impacts, std::vector<Message> messages) {
  Design design;
  for (const double impact : impacts) design.components.push_back({.impact = impact});
  design.scenarios.push_back({.weight = 1, .messages = std::move(messages)});
  return design;
}

WideFloat consequence_of(const Analysis& analysis, std::size_t component) {
  return analysis.scores.at(component).consequence.value_or(WideFloat());
}

/// The rule as it is stated: forwards from each message, with every repeat written out.
std::vector<double> by_the_rule(const std::vector<double>& impacts,
                                const std::vector<Message>& messages) {
  std::vector<Message> all;
  for (const Message& message : messages) {
    all.insert(all.end(), static_cast<std::size_t>(message.repeats), message);
  }
  std::vector<double> totals(impacts.size());
  for (std::size_t start = 0; start < all.size(); ++start) {
    double product = 1;
    for (std::size_t i = start; i < all.size();) {
      const Message first = all[i];
      double severity = 0;
      for (; i < all.size() && all[i].from == first.from && all[i].to == first.to; ++i) {
        severity += all[i].severity;
      }
      product *= impacts[first.from] * severity;
    }
    totals[all[start].from] += product;
  }
  return totals;
}

std::vector<WideFloat> magnitudes(const std::vector<double>& values) {
  return {values.begin(), values.end()};
}

}  // namespace

TEST_CASE("consequences follow the rule in random scenarios") {
  std::mt19937 random(1);
  const auto from_one_to = [&](unsigned most) { return static_cast<double>(1 + random() % most); };
  for (int round = 0; round < 300; ++round) {
    const std::vector<double> impacts{from_one_to(99) / 10, from_one_to(99) / 100, from_one_to(9)};
    std::vector<Message> messages(1 + random() % 12);
    for (Message& one : messages)
      one = {random() % 3, random() % 3, from_one_to(10), from_one_to(3)};
    const Analysis analysis = analyse(design_of(impacts, messages), {});
    const std::vector<double> expected = by_the_rule(impacts, messages);
    for (std::size_t i = 0; i < impacts.size(); ++i) {
      CHECK(consequence_of(analysis, i).value() == Approx(expected[i]).epsilon(1e-13));
    }
  }
}

TEST_CASE("a million messages neither overflow nor lose digits") {
  // Each factor is 100, so the sums are geometric: 100^n / (1 - 1e-4), and a hundredth of that.
  std::vector<Message> messages;
  for (std::size_t i = 0; i < 1'000'000; ++i) messages.push_back({i % 2, 1 - i % 2, 10});
  Design design = design_of({10, 10}, std::move(messages));
  design.propagation_scale = 10;
  const Analysis analysis = analyse(design, {});
  CHECK(consequence_of(analysis, 0).log10() == Approx(2e6 - std::log10(1 - 1e-4)).epsilon(1e-15));
  CHECK(analysis.scores[0].criticality.value() == 100);
  CHECK(analysis.scores[1].criticality.value() == Approx(1).epsilon(1e-13));
}

TEST_CASE("magnitudes add and compare across any gap, and with zero") {
  const WideFloat tiny = WideFloat(1e-300) * WideFloat(1e-300);
  WideFloat sum;
  sum += tiny;
  sum += WideFloat();
  CHECK(sum.log10() == Approx(-600));
  CHECK(sum.value() == 0);
  CHECK(WideFloat() < tiny);
  CHECK_FALSE(tiny < WideFloat());
  CHECK((sum += WideFloat(3)).value() == 3);
  CHECK(std::isinf((WideFloat(1) / tiny).value()));
}

TEST_CASE("values that differ only by rounding tie") {
  const Ranking ranking(magnitudes({0.3, 0, 0.1 + 0.2, 7, 0}));
  CHECK(ranking.order == std::vector<std::size_t>{3, 0, 2, 1, 4});
  CHECK(ranking.rank == std::vector<std::size_t>{2, 4, 2, 1, 4});
}

TEST_CASE("the rank correlation is Spearman's, with ties") {
  const auto rho = [](const std::vector<double>& a, const std::vector<double>& b) {
    return rank_correlation(magnitudes(a), magnitudes(b));
  };
  CHECK(rho({1, 2, 3, 4}, {1, 10, 100, 1e9}) == 1.0);
  CHECK(rho({1, 2, 3, 4}, {9, 5, 2, 0}) == -1.0);
  CHECK(rho({1, 2, 3, 4, 5}, {5, 6, 7, 8, 7}).value_or(0) == Approx(8 / std::sqrt(95.0)));
  CHECK_FALSE(rho({1, 2, 3}, {4, 4, 4}));
  CHECK_FALSE(rho({1, 2}, {1, 2}));
}

}  // namespace upsetmc::criticality
