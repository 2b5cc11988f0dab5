#include "models/system/read/open_psa.hpp"

#include <fmt/format.h>

#include <charconv>
#include <set>

#include "base/text.hpp"
#include "models/system/read/open_psa_expressions.hpp"

namespace upsetmc::system {
namespace open_psa {
namespace {

bool is_reference(const XmlElement& element) {
  const std::string& tag = element.tag;
  return tag == "gate" || tag == "basic-event" || tag == "house-event" || tag == "event";
}

bool has_private_role(const XmlElement& element, bool inherited) {
  const auto role = element.attributes.find("role");
  if (role == element.attributes.end()) return inherited;
  if (role->second == "private" || role->second == "public") return role->second == "private";
  throw InputError(element.origin, "the role " + in_quotes(role->second) + " is not supported",
                   "write public or private");
}

/// A gate with no children is never failed, and its negation always is.
void make_constant(Element& gate, bool failed) {
  gate.role = Element::Role::gate;
  gate.kind = failed ? GateKind::negation : GateKind::at_least;
  gate.constant = true;
}

std::uint32_t threshold_of(const XmlElement& formula, std::size_t operands) {
  const std::string& text = attribute(formula, "min");
  std::uint32_t least = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, least).ptr == end && least > 0 && least <= operands)
    return least;
  throw InputError(formula.origin,
                   fmt::format("<atleast> asks for {} of {}", in_quotes(text), operands),
                   "give a min from 1 to the number of arguments");
}

class ModelReader {
 public:
  Draft read(std::span<const XmlElement> documents, const std::string& top) {
    for (const XmlElement& root : documents) {
      if (root.tag != "opsa-mef") refuse_element(root, "a file whose root is <opsa-mef>");
      collect(root, "", false);
    }
    for (const auto& [name, definition] : definitions_) add(name, definition);
    draft_.from_open_psa = true;
    draft_.top_origin = documents.front().origin;
    draft_.top = top.empty() ? only_top() : events_.resolve(top, "");
    return std::move(draft_);
  }

 private:
  /// Finds every definition first, since a name may be used before it.
  void collect(const XmlElement& container, const std::string& scope, bool all_private) {
    for (const XmlElement* child : contents(container)) {
      const std::string& tag = child->tag;
      const bool is_private = has_private_role(*child, all_private);
      if (tag == "define-fault-tree" || tag == "define-component") {
        collect(*child, scope + attribute(*child, "name") + ".", is_private);
      } else if (tag == "model-data") {
        collect(*child, scope, is_private);
      } else if (tag == "define-parameter") {
        parameters_.define({child, scope}, is_private);
      } else if (tag == "define-gate" || tag == "define-basic-event" ||
                 tag == "define-house-event") {
        definitions_.emplace_back(events_.define({child, scope}, is_private), Scoped{child, scope});
      } else if (tag == "define-CCF-group") {
        definitions_.emplace_back(groups_.define({child, scope}, is_private), Scoped{child, scope});
        for (const XmlElement* member : contents(part_of(*child, "members"))) {
          if (member->tag != "basic-event") refuse_element(*member, "basic-event");
          events_.define({member, scope}, is_private);
        }
      } else {
        refuse_element(
            *child,
            "only fault trees, with their gates, events, parameters and beta-factor groups");
      }
    }
  }

  static const XmlElement& part_of(const XmlElement& group, const std::string& tag) {
    for (const XmlElement* part : contents(group)) {
      if (part->tag == tag) return *part;
      if (part->tag == tag + "s") return only_content(*part, tag);
    }
    throw InputError(group.origin, "the group has no <" + tag + ">", "add one");
  }

  void add(const std::string& name, const Scoped& definition) {
    const XmlElement& element = *definition.element;
    Element made{.name = name, .origin = element.origin};
    if (element.tag == "define-CCF-group") return add_group(std::move(made), definition);
    if (element.tag == "define-gate") {
      gates_.push_back(name);
      read_formula(only_content(element, "formula"), definition.scope, made);
    } else if (element.tag == "define-basic-event") {
      expressions_.read_law({&only_content(element, "probability or law"), definition.scope}, made);
    } else if (contents(element).empty()) {
      make_constant(made, false);
    } else {
      const XmlElement& state = only_content(element, "constant");
      if (state.tag != "constant") refuse_element(state, "constant");
      make_constant(made, truth(state));
    }
    draft_.elements.push_back(std::move(made));
  }

  void read_formula(const XmlElement& formula, const std::string& scope, Element& gate) {
    const std::string& tag = formula.tag;
    gate.role = Element::Role::gate;
    if (tag == "constant") return make_constant(gate, truth(formula));
    std::vector<const XmlElement*> operands = contents(formula);
    if (is_reference(formula)) {
      operands = {&formula};
    } else if (tag == "and") {
      gate.threshold = Element::all;
    } else if (tag == "atleast") {
      gate.threshold = threshold_of(formula, operands.size());
    } else if (tag == "not") {
      gate.kind = GateKind::negation;
      operands = {&only_content(formula, "argument")};
    } else if (tag == "xor") {
      gate.kind = GateKind::parity;
    } else if (tag != "or") {
      refuse_element(formula, "and, or, atleast, not or xor");
    }
    for (const XmlElement* operand : operands) {
      if (is_reference(*operand)) {
        used_.insert(
            gate.refers_to.emplace_back(events_.resolve(attribute(*operand, "name"), scope)));
        continue;
      }
      Element inner{.name = fmt::format("{}{} {} at line {}", Element::unnamed, operand->tag,
                                        ++unnamed_, operand->origin.line),
                    .origin = operand->origin};
      read_formula(*operand, scope, inner);
      gate.refers_to.push_back(inner.name);
      draft_.elements.push_back(std::move(inner));
    }
  }

  /// Each member fails alone or with the whole group, which takes the share beta of its
  /// probability.
  void add_group(Element common, const Scoped& definition) {
    const XmlElement& group = *definition.element;
    if (const std::string& model = attribute(group, "model"); model != "beta-factor") {
      throw InputError(group.origin,
                       "the common-cause model " + in_quotes(model) + " is not supported",
                       "use beta-factor");
    }
    if (contents(group).size() > 3)
      refuse_element(*contents(group)[3], "members, distribution and one factor");
    const auto expression_in = [&](const std::string& tag) {
      return Scoped{&only_content(part_of(group, tag), "expression"), definition.scope};
    };
    const double beta = expressions_.probability(expression_in("factor"));
    expressions_.read_law(expression_in("distribution"), common);
    const bool restored = common.component.repair_rate > 0 || common.inspection.period_hours > 0;
    if (restored) {
      draft_.warnings.emplace_back(
          group.origin, "the events of the group " + in_quotes(common.name) +
                            " are repaired, so beta divides their failure rate; a tool that "
                            "divides their probability agrees only while that is small");
    }
    const auto add_share = [&](Element event, double share) {
      Component& part = event.component;
      const double sound = 1 - part.failed_at_start;
      part.failed_at_start *= share;
      if (part.wears() && restored) part.rate *= share;
      // Exposure counts among those that are sound at the start, who are now more.
      if (part.wears() && !restored && part.failed_at_start < 1)
        part.exposure *= share * sound / (1 - part.failed_at_start);
      draft_.elements.push_back(std::move(event));
    };
    for (const XmlElement* member : contents(part_of(group, "members"))) {
      const std::string name = events_.resolve(attribute(*member, "name"), definition.scope);
      Element alone = common;
      alone.name = name + " (alone)";
      draft_.elements.push_back(
          {name, member->origin, Element::Role::gate, {alone.name, common.name}});
      add_share(std::move(alone), 1 - beta);
    }
    add_share(std::move(common), beta);
  }

  std::string only_top() {
    std::erase_if(gates_, [&](const std::string& gate) { return used_.contains(gate); });
    if (gates_.size() == 1) return gates_[0];
    if (gates_.empty()) {
      throw InputError(draft_.top_origin,
                       "there is no gate that no other refers to, to be the top event",
                       "define one, and name all of a model's files in system.file");
    }
    throw InputError(draft_.top_origin,
                     "there are several top events: " + printable(listed(gates_, "and", 8)),
                     "choose one with --set system.top=NAME");
  }

  Draft draft_;
  Names events_;
  Names parameters_;
  Names groups_;
  Expressions expressions_{parameters_};
  std::vector<std::pair<std::string, Scoped>> definitions_;
  std::vector<std::string> gates_;
  std::set<std::string> used_;
  std::size_t unnamed_ = 0;
};

}  // namespace
}  // namespace open_psa

Draft read_open_psa(std::span<const XmlElement> documents, const std::string& top) {
  return open_psa::ModelReader().read(documents, top);
}

}  // namespace upsetmc::system
