#include "models.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "models/memory/model_kind.hpp"
#include "models/memory/read/read.hpp"

namespace upsetmc::memory_tests {
namespace {

/// One row's chances of each pattern of wrong cells that it survives.
class RowEquations {
 public:
  RowEquations(const memory::Memory& memory, const memory::Region& region) {
    const std::uint32_t cells = region.cells();
    std::vector<unsigned> words(region.interleave);
    for (std::uint32_t cell = 0; cell < cells; ++cell) words[cell % words.size()] |= 1U << cell;
    std::map<unsigned, std::size_t> states;
    for (unsigned pattern = 0; pattern < 1U << cells; ++pattern) {
      const auto corrected = [&](unsigned word) {
        return std::popcount(pattern & word) <= static_cast<int>(region.corrects);
      };
      if (std::ranges::all_of(words, corrected)) states.emplace(pattern, states.size());
    }
    for (const auto& [pattern, from] : states) {
      for (const unsigned word : words) {
        moves_.push_back({from, states.at(pattern & ~word), region.read_rate, 0});
      }
      for (std::uint32_t start = 0; start < cells; ++start) {
        unsigned after = pattern;
        for (std::uint32_t i = 0; i < memory.burst_shares.size(); ++i) {
          after ^= 1U << (start + i) % cells;
          if (!states.contains(after)) continue;
          moves_.push_back({from, states.at(after), 0, memory.upset_rate * memory.burst_shares[i]});
        }
      }
    }
    reads_ = region.read_rate * region.interleave;
    strikes_ = memory.upset_rate * cells;
    chances_.resize(states.size());
    chances_[0] = 1;
  }

  double alive() const { return std::accumulate(chances_.begin(), chances_.end(), 0.0); }
  void scrub() {
    const double total = alive();
    std::ranges::fill(chances_, 0);
    chances_[0] = total;
  }
  /// By Taylor's series, in short steps.
  void advance(double hours, double factor) {
    const double leaving = reads_ + factor * strikes_;
    const int steps = static_cast<int>(hours * leaving) + 1;
    std::vector<double> term;
    std::vector<double> next(chances_.size());
    for (int step = 0; step < steps; ++step) {
      term = chances_;
      double size = 1;
      for (int order = 1; size > 1e-14; ++order) {
        const double scale = hours / steps / order;
        for (std::size_t i = 0; i < term.size(); ++i) next[i] = -leaving * scale * term[i];
        for (const Move& move : moves_) {
          next[move.to] += (move.reads + factor * move.strikes) * scale * term[move.from];
        }
        term.swap(next);
        for (std::size_t i = 0; i < term.size(); ++i) chances_[i] += term[i];
        size *= 2 * leaving * scale;
      }
    }
  }

 private:
  struct Move {
    std::size_t from;
    std::size_t to;
    double reads;
    double strikes;
  };

  std::vector<Move> moves_;
  double reads_ = 0;
  double strikes_ = 0;
  std::vector<double> chances_;
};

class BruteForce : public model::LifetimeCurve {
 public:
  explicit BruteForce(memory::Memory memory) : memory_(std::move(memory)) {
    if (memory_.profile.empty()) memory_.profile = {{memory::never, 1}};
  }

  double unreliability(double hours) const override { return unreliabilities({&hours, 1})[0]; }
  double mttf() const override { throw std::logic_error("brute force gives no MTTF"); }

  std::vector<double> unreliabilities(std::span<const double> hours) const override {
    std::vector<double> alive(hours.size(), 1.0);
    for (const memory::Region& region : memory_.regions) {
      const std::uint64_t distinct = memory_.patrolled() ? region.rows : 1;
      for (std::uint64_t row = 0; row < distinct; ++row) {
        follow_row(region, region.scrub_phase(row), region.rows / distinct, hours, alive);
      }
    }
    for (double& chance : alive) chance = 1 - chance;
    return alive;
  }

 private:
  void follow_row(const memory::Region& region, double first_scrub, std::uint64_t copies,
                  std::span<const double> hours, std::vector<double>& alive) const {
    RowEquations row(memory_, region);
    double now = 0;
    double scrub = first_scrub;
    std::size_t segment = 0;
    double change = memory_.profile[0].hours;
    for (std::size_t i = 0; i < hours.size(); ++i) {
      while (now < hours[i]) {
        const double next = std::min({hours[i], scrub, change});
        row.advance(next - now, memory_.profile[segment].factor);
        now = next;
        if (now == scrub) {
          row.scrub();
          scrub += memory_.scrub_hours;
        }
        if (now == change) {
          segment = (segment + 1) % memory_.profile.size();
          change += memory_.profile[segment].hours;
        }
      }
      alive[i] *= std::pow(std::min(row.alive(), 1.0), static_cast<double>(copies));
    }
  }

  memory::Memory memory_;
};

}  // namespace

std::string study_text(std::string keys) {
  std::ranges::replace(keys, ';', '\n');
  return "[memory]\n" + keys + "\n";
}

model::Plan plan_of(const std::string& keys, const Overrides& overrides) {
  return testing::read_study(study_text(keys), {memory::model_kind()}, overrides);
}

std::shared_ptr<const model::LifetimeCurve> curve_of(const std::string& keys,
                                                     const Overrides& overrides) {
  return plan_of(keys, overrides).cases().at(0).model->exact().curve;
}

memory::Memory memory_of(const std::string& keys) {
  auto read = std::make_shared<memory::Memory>();
  model::ModelKind spy = memory::model_kind();
  spy.read = [read, real = spy.read](model::Input& input) {
    *read = memory::read_design(input).memory;
    return real(input);
  };
  testing::read_study(study_text(keys), {spy});
  return *read;
}

std::shared_ptr<const model::LifetimeCurve> brute_force(const memory::Memory& memory) {
  return std::make_shared<BruteForce>(memory);
}

}  // namespace upsetmc::memory_tests
