#include "models/system/exact/chain/dense_chain.hpp"
#include "models/system/exact/chain/stepper.hpp"

namespace upsetmc::system {
namespace {

class SquaringStepper final : public Stepper {
 public:
  explicit SquaringStepper(const UniformisedChain& jumps)
      : jumps_(jumps), size_(static_cast<Eigen::Index>(jumps.chain().labels.size())) {}

  double work(std::size_t steps) const override {
    const auto size = static_cast<double>(size_);
    return size * size * (size / 5 + static_cast<double>(steps) / 2);
  }

  void set_length(double hours) override {
    if (matrix_.size() > 0) return square();
    // A series for a step that holds less than one jump, and doublings from there.
    int doublings = 0;
    const double mean_jumps = std::frexp(hours * jumps_.pace(), &doublings) / 2;
    matrix_ = unit_matrix(jumps_.chain());
    advance_briefly(jumps_, mean_jumps, matrix_);
    for (; doublings >= 0; --doublings) square();
  }

  void advance(std::vector<double>& state) override {
    Eigen::Map<Eigen::RowVectorXd> row(state.data(), size_);
    row = row * matrix_;
  }

 private:
  void square() { matrix_ = advanced(matrix_, matrix_); }

  const UniformisedChain& jumps_;
  Eigen::Index size_;
  Distributions matrix_;
};

}  // namespace

std::unique_ptr<Stepper> squaring_stepper(const UniformisedChain& jumps) {
  return std::make_unique<SquaringStepper>(jumps);
}

}  // namespace upsetmc::system
