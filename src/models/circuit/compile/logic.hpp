#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// Under triplication cell c has the sites 4c to 4c + 2 for its copies and 4c + 3 for its voter.
inline constexpr std::size_t tripled_sites = 4;
inline constexpr std::size_t voter_site = 3;

/// One cycle as a graph of small operations, each after its operands. The first nodes are the
/// inputs and then the flip-flops; the last are the checks and then the stores, in their order.
struct Logic {
  enum class Kind : std::uint8_t { source, zero, buffer, all, parity, majority, check, store };
  struct Node {
    Kind kind = Kind::source;
    std::uint8_t arity = 0;
    std::array<Literal, 3> reads{};

    std::span<Literal> operands() { return {reads.data(), arity}; }
    std::span<const Literal> operands() const { return {reads.data(), arity}; }
  };

  std::uint32_t inputs = 0;
  std::vector<bool> initial_state;
  std::vector<Node> nodes;
  /// For each cell, the node that a hit on it inverts.
  std::vector<std::uint32_t> sites;
};

/// `checked` are the nets that are compared in every cycle. The flip-flops keep the order of the
/// cells, with the three copies of one side by side.
Logic lower(const Netlist& netlist, std::span<const Wire> checked, bool tripled);

}  // namespace upsetmc::circuit
