#include "kernels/core/boost_source.hpp"

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/seed_seq.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <vector>

namespace upsetmc::kernels {

struct BoostSource::Engine : boost::random::mt19937_64 {};

BoostSource::BoostSource(const StreamKey& key) {
  if (key.generator != Generator::boost) return;
  std::vector<std::uint32_t> halves;
  for (const std::uint64_t word : {key.seed, key.case_index, key.block, key.substream}) {
    halves.push_back(static_cast<std::uint32_t>(word));
    halves.push_back(static_cast<std::uint32_t>(word >> 32U));
  }
  boost::random::seed_seq seeds(halves);
  engine_ = std::make_unique<Engine>();
  engine_->seed(seeds);
}

BoostSource::BoostSource(const BoostSource& other) { *this = other; }

BoostSource& BoostSource::operator=(const BoostSource& other) {
  if (this != &other) engine_ = other ? std::make_unique<Engine>(*other.engine_) : nullptr;
  return *this;
}

BoostSource::~BoostSource() = default;

std::uint64_t BoostSource::bits() { return (*engine_)(); }

double BoostSource::uniform() {
  for (;;) {
    const double value = boost::random::uniform_01<double>()(*engine_);
    if (value > 0) return value;
  }
}

double BoostSource::exponential() {
  // Kernels rely on these bounds. What lies outside them has a chance of 1e-16.
  constexpr double longest = 36.8;
  for (;;) {
    const double value = boost::random::exponential_distribution<double>()(*engine_);
    if (value > 0 && value <= longest) return value;
  }
}

std::uint64_t BoostSource::below(std::uint64_t bound) {
  return boost::random::uniform_int_distribution<std::uint64_t>(0, bound - 1)(*engine_);
}

}  // namespace upsetmc::kernels
