#include "models/system/read/xml.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <memory>
#include <optional>

#include "base/text.hpp"

namespace upsetmc::system {
namespace {

/// Expat is C, so its handlers keep a refusal for later and do not throw.
class XmlBuilder {
 public:
  explicit XmlBuilder(const std::string& file) : file_(file) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), open, close);
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
      const std::string_view piece(text, static_cast<std::size_t>(length));
      of(self).open_.back().has_text |=
          piece.find_first_not_of(" \t\r\n") != std::string_view::npos;
    });
    XML_SetEntityDeclHandler(
        parser_.get(), [](void* self, const char* name, auto...) { of(self).refuse_entity(name); });
    XML_SetSkippedEntityHandler(
        parser_.get(), [](void* self, const char* name, int) { of(self).refuse_entity(name); });
  }

  XmlElement build(std::string_view text) {
    const XML_Status status =
        XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), 1);
    if (refusal_) throw InputError(*refusal_);
    if (status != XML_STATUS_OK) {
      throw InputError(here(),
                       fmt::format("this is not well-formed XML ({})",
                                   XML_ErrorString(XML_GetErrorCode(parser_.get()))),
                       "mend the line, or export the file again");
    }
    return std::move(open_[0].children[0]);
  }

 private:
  static XmlBuilder& of(void* self) { return *static_cast<XmlBuilder*>(self); }
  Origin here() const { return {file_, XML_GetCurrentLineNumber(parser_.get())}; }

  void refuse(const std::string& cause, const std::string& fix) {
    if (!refusal_) refusal_.emplace(here(), cause, fix);
    XML_StopParser(parser_.get(), XML_FALSE);
  }
  void refuse_entity(const char* name) {
    refuse("the entity " + in_quotes(name) + " is not read", "write its text in its place");
  }

  static void open(void* data, const char* tag, const char** attributes) {
    XmlBuilder& self = of(data);
    XmlElement& element = self.open_.emplace_back(XmlElement{tag, self.here()});
    for (; attributes[0] != nullptr; attributes += 2) {
      element.attributes.emplace(attributes[0], attributes[1]);
    }
    if (self.open_.size() > deepest_xml + 1) {
      self.refuse(fmt::format("the elements are nested more than {} deep", deepest_xml),
                  "define the inner formulas as gates");
    }
  }
  static void close(void* data, const char* /*tag*/) {
    std::vector<XmlElement>& open = of(data).open_;
    open[open.size() - 2].children.push_back(std::move(open.back()));
    open.pop_back();
  }

  const std::string& file_;
  // The text is decoded already, whatever encoding it declares.
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"),
                                                                  XML_ParserFree};
  std::vector<XmlElement> open_{1};  ///< The document, then the elements that have yet to end.
  std::optional<InputError> refusal_;
};

}  // namespace

XmlElement parse_xml(std::string_view text, const std::string& file) {
  return XmlBuilder(file).build(text);
}

}  // namespace upsetmc::system
