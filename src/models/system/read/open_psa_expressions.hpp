#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/system/design.hpp"
#include "models/system/read/xml.hpp"

namespace upsetmc::system::open_psa {

/// An element, with the dotted path of the fault trees and components round it.
struct Scoped {
  const XmlElement* element = nullptr;
  std::string scope;
};

[[noreturn]] void refuse_element(const XmlElement& element, const std::string& supported);
const std::string& attribute(const XmlElement& element, std::string_view name);
/// Its children, without labels and attributes, which only document it.
std::vector<const XmlElement*> contents(const XmlElement& element);
const XmlElement& only_content(const XmlElement& element, const std::string& what);
/// Of <constant> or <bool>.
bool truth(const XmlElement& element);

/// Definitions by name. A private one is known by its name within its container, and by its path
/// elsewhere.
class Names {
 public:
  /// Returns the name that the definition goes by.
  std::string define(const Scoped& definition, bool is_private);
  /// The name that the definition goes by; `reference` itself if there is none.
  std::string resolve(const std::string& reference, const std::string& scope) const;
  /// Null if nothing goes by that name.
  const Scoped* find(const std::string& name) const;

 private:
  std::map<std::string, std::string> by_path_;
  std::map<std::string, Scoped> definitions_;
};

/// Turns the expression of a basic event into the component that behaves so.
class Expressions {
 public:
  explicit Expressions(const Names& parameters) : parameters_(parameters) {}

  /// Sets the event's component, and its test if it has one.
  void read_law(const Scoped& expression, Element& event);
  double probability(const Scoped& expression);

 private:
  Scoped definition_of(const Scoped& parameter) const;
  Scoped without_parameters(Scoped expression) const;
  double number(const Scoped& expression, std::size_t depth = 0);
  double arithmetic(const Scoped& expression, std::size_t depth);
  double positive(const Scoped& expression, bool or_zero);

  const Names& parameters_;
  std::map<const XmlElement*, double> known_;
};

}  // namespace upsetmc::system::open_psa
