#include "run/roll_call.hpp"

#include <catch2/catch.hpp>

namespace upsetmc::run {

TEST_CASE("only a rank that ignores a call for the whole timeout falls silent") {
  RollCall roll_call(3, 60);
  int calls_ignored = 0;
  std::vector<double> silences;
  while (roll_call.seconds_waited() < 300) {
    roll_call.waited(0.01);
    const RollCall::Due due = roll_call.take_due();
    for (const int rank : due.to_call) {
      if (rank == 1) roll_call.heard(rank);
      calls_ignored += rank == 2 ? 1 : 0;
    }
    silences.insert(silences.end(), due.fell_silent.size(), roll_call.seconds_waited());
  }
  CHECK(calls_ignored == 1);
  REQUIRE(silences.size() == 1);
  CHECK((silences[0] >= 60 && silences[0] < 65));
  CHECK((roll_call.silent(2) && !roll_call.silent(1) && !roll_call.silent(0)));
}

TEST_CASE("the suspension of the whole job is held against no rank") {
  RollCall roll_call(2, 60);
  for (int suspensions = 0; suspensions < 10; ++suspensions) {
    roll_call.waited(3600);
    CHECK(roll_call.take_due().fell_silent.empty());
  }
}

}  // namespace upsetmc::run
