#include "models/system/read/open_psa_expressions.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::system::open_psa {
namespace {

std::string tag_of(const XmlElement& element) {
  return "<" + printable(element.tag.substr(0, 60)) + ">";
}

/// Tools differ on whether a unit converts its number, so only those that need no conversion pass.
void check_unit(const XmlElement& element) {
  const auto unit = element.attributes.find("unit");
  if (unit == element.attributes.end()) return;
  for (const char* plain : {"hours", "hours-1", "bool", "int", "float", "demands"}) {
    if (unit->second == plain) return;
  }
  throw InputError(element.origin, "the unit " + in_quotes(unit->second) + " is not supported",
                   "give times in hours and rates in hours-1");
}

double literal(const XmlElement& element) {
  std::string_view text = trimmed(attribute(element, "value"));
  text.remove_prefix(text.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && stop == text.data() + text.size()) return value;
  throw InputError(element.origin, in_quotes(text) + " is not a number",
                   "write a plain number with a decimal point, such as 0.5 or 1e-6");
}

[[noreturn]] void refuse_depth(const XmlElement& element) {
  throw InputError(element.origin,
                   fmt::format("the parameters refer to each other in a loop, or more than {} deep",
                               deepest_xml),
                   "give one of them a number");
}

}  // namespace

void refuse_element(const XmlElement& element, const std::string& supported) {
  throw InputError(element.origin, tag_of(element) + " is not supported here", "use " + supported);
}

const std::string& attribute(const XmlElement& element, std::string_view name) {
  const auto found = element.attributes.find(name);
  if (found != element.attributes.end() && !found->second.empty()) return found->second;
  throw InputError(element.origin, fmt::format("{} has no {}", tag_of(element), name),
                   fmt::format("add {}=\"...\"", name));
}

std::vector<const XmlElement*> contents(const XmlElement& element) {
  if (element.has_text) {
    throw InputError(element.origin, tag_of(element) + " holds loose text",
                     "put a description in <label>, and a number in <float value=\"...\"/>");
  }
  std::vector<const XmlElement*> found;
  for (const XmlElement& child : element.children) {
    if (child.tag != "label" && child.tag != "attributes") found.push_back(&child);
  }
  return found;
}

const XmlElement& only_content(const XmlElement& element, const std::string& what) {
  const auto found = contents(element);
  if (found.size() == 1) return *found[0];
  throw InputError(element.origin,
                   fmt::format("{} holds {} elements", tag_of(element), found.size()),
                   "give it exactly one " + what);
}

bool truth(const XmlElement& element) {
  const std::string& value = attribute(element, "value");
  if (value == "true" || value == "false") return value == "true";
  throw InputError(element.origin, in_quotes(value) + " is neither true nor false",
                   "write true or false");
}

std::string Names::define(const Scoped& definition, bool is_private) {
  const std::string& name = attribute(*definition.element, "name");
  const std::string path = definition.scope + name;
  const auto [place, added] = definitions_.emplace(is_private ? path : name, definition);
  if (!added) {
    const Origin& first = place->second.element->origin;
    throw InputError(definition.element->origin,
                     fmt::format("{} is defined twice, first at {}:{}", in_quotes(name),
                                 printable(first.source), first.line),
                     "rename or remove one");
  }
  return by_path_[path] = place->first;
}

std::string Names::resolve(const std::string& reference, const std::string& scope) const {
  for (const std::string& path : {scope + reference, reference}) {
    if (const auto found = by_path_.find(path); found != by_path_.end()) return found->second;
  }
  return reference;
}

const Scoped* Names::find(const std::string& name) const {
  const auto found = definitions_.find(name);
  return found == definitions_.end() ? nullptr : &found->second;
}

Scoped Expressions::definition_of(const Scoped& parameter) const {
  const std::string& name = attribute(*parameter.element, "name");
  const Scoped* const definition = parameters_.find(parameters_.resolve(name, parameter.scope));
  if (definition == nullptr) {
    throw InputError(parameter.element->origin,
                     "the parameter " + in_quotes(name) + " is not defined", "define it");
  }
  check_unit(*parameter.element);
  check_unit(*definition->element);
  return {&only_content(*definition->element, "expression"), definition->scope};
}

Scoped Expressions::without_parameters(Scoped expression) const {
  for (std::size_t depth = 0; expression.element->tag == "parameter"; ++depth) {
    if (depth > deepest_xml) refuse_depth(*expression.element);
    expression = definition_of(expression);
  }
  return expression;
}

double Expressions::arithmetic(const Scoped& expression, std::size_t depth) {
  const XmlElement& element = *expression.element;
  const std::string& tag = element.tag;
  if (tag == "neg") return -number({&only_content(element, "number"), expression.scope}, depth);
  if (tag != "add" && tag != "sub" && tag != "mul" && tag != "div") {
    refuse_element(element,
                   "float, int, parameter, neg, add, sub, mul or div; a whole event may also be "
                   "exponential, Weibull, periodic-test or GLM");
  }
  double value = NAN;
  const auto operands = contents(element);
  for (const XmlElement* operand : operands) {
    const double next = number({operand, expression.scope}, depth);
    value = operand == operands[0] ? next
            : tag == "add"         ? value + next
            : tag == "sub"         ? value - next
            : tag == "mul"         ? value * next
                                   : value / next;
  }
  return value;
}

double Expressions::number(const Scoped& expression, std::size_t depth) {
  const XmlElement& element = *expression.element;
  if (const auto known = known_.find(&element); known != known_.end()) return known->second;
  if (depth > deepest_xml) refuse_depth(element);
  double value = 0;
  if (element.tag == "float" || element.tag == "int") {
    value = literal(element);
  } else if (element.tag == "bool") {
    value = truth(element) ? 1 : 0;
  } else if (element.tag == "parameter") {
    value = number(definition_of(expression), depth + 1);
  } else {
    value = arithmetic(expression, depth + 1);
  }
  if (!std::isfinite(value)) {
    throw InputError(element.origin, tag_of(element) + " has no finite value", "check its numbers");
  }
  return known_[&element] = value + 0.0;
}

double Expressions::positive(const Scoped& expression, bool or_zero) {
  const double value = number(expression);
  if (value > 0 || (or_zero && value == 0)) return value;
  throw InputError(expression.element->origin, "a rate, time or shape is " + readable_number(value),
                   or_zero ? "give 0 or more" : "give a value above 0");
}

double Expressions::probability(const Scoped& expression) {
  const double value = number(expression);
  if (value >= 0 && value <= 1) return value;
  throw InputError(expression.element->origin, "a probability is " + readable_number(value),
                   "give a value from 0 to 1");
}

void Expressions::read_law(const Scoped& expression, Element& event) {
  static const std::map<std::string_view, std::string_view> forms{
      {"exponential", "a rate and the time"},
      {"Weibull", "a scale, a shape, a delay and the time"},
      {"GLM", "a probability at the start, a failure rate, a repair rate and the time"},
      {"periodic-test",
       "a failure rate, perhaps a repair rate, the interval, the first test and the time"}};
  const Scoped law = without_parameters(expression);
  const std::string& tag = law.element->tag;
  Component& part = event.component;
  if (!forms.contains(tag)) {
    part.failed_at_start = probability(law);
    return;
  }
  const auto operands = contents(*law.element);
  const std::size_t count = operands.size();
  if (count != (tag == "exponential" ? 2 : 4) && !(tag == "periodic-test" && count == 5)) {
    throw InputError(law.element->origin,
                     fmt::format("<{}> with {} arguments is not supported", tag, count),
                     fmt::format("give {}", forms.at(tag)));
  }
  const auto at = [&](std::size_t i) { return Scoped{operands[i], law.scope}; };
  if (tag == "Weibull") {
    part.ageing = {Ageing::Law::weibull, positive(at(1), false), positive(at(0), false),
                   positive(at(2), true)};
  } else if (tag == "GLM") {
    part = {.rate = positive(at(1), true),
            .repair_rate = positive(at(2), true),
            .failed_at_start = probability(at(0))};
  } else {
    part.rate = positive(at(0), true);
  }
  if (tag == "periodic-test") {
    if (count == 5) part.repair_rate = positive(at(1), false);
    const double period = positive(at(count - 3), false);
    const double first = positive(at(count - 2), true);
    event.inspection = {.first_hours = first > 0 ? first : period, .period_hours = period};
  }

  const Scoped time = without_parameters(at(count - 1));
  if (time.element->tag == "system-mission-time") return check_unit(*time.element);
  if (tag != "exponential" && tag != "Weibull") {
    refuse_element(*time.element, "<system-mission-time/> as the time of <" + tag + ">");
  }
  // A time of its own makes the event a constant.
  const double hours = positive(time, true);
  const Ageing& ageing = part.ageing;
  const double hazard =
      part.ages() ? std::pow(std::max(hours - ageing.delay, 0.0) / ageing.scale, ageing.shape)
                  : part.rate * hours;
  part = {.failed_at_start = -std::expm1(-hazard)};
}

}  // namespace upsetmc::system::open_psa
