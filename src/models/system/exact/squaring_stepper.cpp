#include <Eigen/Core>

#include "models/system/exact/stepper.hpp"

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
    const auto states = static_cast<std::size_t>(size_);
    matrix_.setZero(size_, size_);
    Eigen::RowVectorXd term(size_);
    Eigen::RowVectorXd next(size_);
    for (Eigen::Index row = 0; row < size_; ++row) {
      term = Eigen::RowVectorXd::Unit(size_, row);
      for (int jump = 1; jump <= 30; ++jump) {
        matrix_.row(row) += term;
        jumps_.step({term.data(), states}, {next.data(), states});
        term = next * (mean_jumps / jump);
      }
    }
    make_stochastic();
    for (; doublings >= 0; --doublings) square();
  }

  void advance(std::vector<double>& state) override {
    Eigen::Map<Eigen::RowVectorXd> row(state.data(), size_);
    row = row * matrix_;
  }

 private:
  void square() {
    matrix_ = matrix_ * matrix_;
    make_stochastic();
  }

  /// Restoring each row's sum stands in for the diagonal, 1 minus the rest, whose rounding would
  /// otherwise double with each squaring.
  void make_stochastic() {
    for (Eigen::Index i = 0; i < size_; ++i) matrix_.row(i) /= matrix_.row(i).sum();
    matrix_ = (matrix_.array() < negligible).select(0.0, matrix_);
  }

  const UniformisedChain& jumps_;
  Eigen::Index size_;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> matrix_;
};

}  // namespace

std::unique_ptr<Stepper> squaring_stepper(const UniformisedChain& jumps) {
  return std::make_unique<SquaringStepper>(jumps);
}

}  // namespace upsetmc::system
