#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace upsetmc::system {

inline constexpr std::size_t deepest_xml = 200;

struct XmlElement {
  std::string tag;
  Origin origin;
  std::map<std::string, std::string, std::less<>> attributes;
  std::vector<XmlElement> children;
  bool has_text = false;  ///< Other than white space.
};

/// The root of a document in UTF-8. Nothing outside `text` is ever read, and a document that
/// declares an entity is refused. Throws InputError, which names `file`.
XmlElement parse_xml(std::string_view text, const std::string& file);

}  // namespace upsetmc::system
