#include "base/text.hpp"

#include <catch2/catch.hpp>
#include <vector>

namespace upsetmc {

TEST_CASE("numbers and durations read well") {
  CHECK(readable_number(1.2341e-9) == "1.234e-9");
  CHECK(readable_number(123456) == "123500");
  CHECK(readable_number(1234567) == "1.235e6");
  CHECK(readable_count(4294967296) == "4,294,967,296");
  CHECK(readable_count(100) == "100");
  CHECK(readable_duration(10 * hours_per_second) == "10 s");
  CHECK(readable_duration(41699.126) == "4.76 years");
  CHECK(readable_duration(hours_per_year) == "1 year");
  CHECK(readable_duration(1e-300) == "3.6e-291 us");
}

TEST_CASE("names cannot drive a terminal") {
  CHECK(printable("a\x1B[2Jb\n") == "a\\u001B[2Jb\\u000A");
  CHECK(printable("\xC2\x9B") == "\\u009B");
  CHECK(printable("\xFF 500 µs") == "\\xFF 500 µs");
  CHECK(in_quotes(std::string(79, 'a') + "µµ") == '"' + std::string(79, 'a') + "...\"");
}

TEST_CASE("lists and suggestions") {
  const std::vector<std::string> keys{"size", "words", "upset_rate"};
  CHECK(listed(keys, "or") == "size, words or upset_rate");
  CHECK(listed(keys, "and", 1) == "size and 2 more");
  CHECK(nearest("Upset_Rat", keys) == "upset_rate");
  CHECK(nearest("szie", keys) == "size");
  CHECK(nearest("rate", keys) == "upset_rate");
  CHECK_FALSE(nearest("bits", keys));
  CHECK_FALSE(nearest("hamming", std::vector<std::string>{"parity", "none", "secded"}));
  CHECK_FALSE(nearest("size", {}));
}

}  // namespace upsetmc
