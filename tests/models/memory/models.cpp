#include "models.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "models/memory/model_kind.hpp"
#include "models/memory/read/read.hpp"

namespace upsetmc::memory_tests {
namespace {

/// Whether a word is read rightly with these bits wrong.
bool survives(const memory::Region& region, unsigned bits) {
  if (region.voted) {
    const std::uint32_t width = region.word_bits / 3;
    const unsigned first = bits % (1U << width);
    const unsigned second = (bits >> width) % (1U << width);
    const unsigned third = bits >> 2 * width;
    return ((first & second) | (first & third) | (second & third)) == 0;
  }
  std::uint32_t symbols = 0;
  for (; bits != 0; bits >>= region.symbol_bits)
    symbols += bits % (1U << region.symbol_bits) != 0 ? 1 : 0;
  return symbols <= region.corrects;
}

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
        unsigned bits = 0;
        for (std::uint32_t cell = 0; cell < cells; ++cell) {
          bits |= ((pattern & word) >> cell & 1U) << cell / region.interleave;
        }
        return survives(region, bits);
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
          moves_.push_back(
              {from, states.at(after), 0, memory.upset_rate_in(region) * memory.burst_shares[i]});
        }
      }
    }
    reads_ = region.read_rate * region.interleave;
    strikes_ = memory.upset_rate_in(region) * cells;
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
  explicit BruteForce(memory::Memory memory)
      : memory_(std::move(memory)), profile_(memory_.profile.segments()) {
    if (profile_.empty()) profile_ = {{memory::never, 1}};
  }

  double unreliability(double hours) const override { return unreliabilities({&hours, 1})[0]; }
  double mttf() const override { throw std::logic_error("brute force gives no MTTF"); }

  std::vector<double> unreliabilities(std::span<const double> hours) const override {
    std::vector<double> alive(hours.size(), 1.0);
    for (const memory::Region& region : memory_.regions) {
      const std::uint64_t distinct = region.patrolled() ? region.rows : 1;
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
    double change = profile_[0].hours;
    for (std::size_t i = 0; i < hours.size(); ++i) {
      while (now < hours[i]) {
        const double next = std::min({hours[i], scrub, change});
        row.advance(next - now, profile_[segment].factor);
        now = next;
        if (now == scrub) {
          row.scrub();
          scrub += region.scrubber.hours;
        }
        if (now == change) {
          segment = (segment + 1) % profile_.size();
          change += profile_[segment].hours;
        }
      }
      alive[i] *= std::pow(std::min(row.alive(), 1.0), static_cast<double>(copies));
    }
  }

  memory::Memory memory_;
  std::vector<memory::Segment> profile_;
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

kernels::Tally run(const std::string& keys, const std::string& engine, double trials,
                   Overrides overrides) {
  overrides.insert(overrides.end(), {"run.engine=" + engine, fmt::format("run.trials={}", trials)});
  return testing::simulate(plan_of(keys, overrides));
}

double area_under(const model::LifetimeCurve& curve, double until, double step) {
  std::vector<double> hours;
  const int steps = 2 * static_cast<int>(std::ceil(until / step / 2));
  for (int i = 1; i <= steps; ++i) hours.push_back(i * step);
  double total = 1;
  double weight = 4;
  double last = 1;
  for (const double failed : curve.unreliabilities(hours)) {
    last = 1 - failed;
    total += weight * last;
    weight = 6 - weight;
  }
  return (total - last) * step / 3;
}

std::shared_ptr<const model::LifetimeCurve> brute_force(const memory::Memory& memory) {
  return std::make_shared<BruteForce>(memory);
}

}  // namespace upsetmc::memory_tests
