#include <nlohmann/json.hpp>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/json_input.h"
#include "plugin/documents/sparql/results.h"

namespace rasqal_ext::documents::sparql {
namespace {

using Json = nlohmann::json;

/// An object or an array, by what it holds.
enum class Part { Document, Top, Results, Rows, Row, Term, Ignored };

/// It has the members that nlohmann's SAX parser calls. Each returns whether to go on.
class JsonReader {
 public:
  explicit JsonReader(RowBuilder& rows) : rows_(rows) {}

  bool start_object(std::size_t /*size*/) { return open(object_here()); }
  bool start_array(std::size_t /*size*/) {
    if (!is_at(Part::Results, "bindings")) return open(ignored("an array"));
    if (std::exchange(has_rows_, true)) throw BadResults("it has two lists of bindings");
    return open(Part::Rows);
  }
  bool end_array() {
    open_.pop_back();
    return true;
  }
  bool end_object() {
    const Part part = open_.back();
    open_.pop_back();
    if (part == Part::Term) rows_.bind(variable_, term());
    if (part == Part::Top && !has_rows_) throw BadResults("it has no results" + complaint_);
    if (part == Part::Top && !has_head_) throw BadResults("it has no head");
    if (part != Part::Row) return true;
    rows_.end_row();
    return rows_.deliver();
  }
  bool key(const std::string& name) {
    (open_.back() == Part::Row ? variable_ : key_) = name;
    if (is_at(Part::Top, "boolean")) throw BadResults(boolean_for_rows);
    return true;
  }
  bool string(const std::string& text) {
    if (open_.back() != Part::Term) {
      if (open_.back() == Part::Top && complaint_.size() < 200)
        complaint_ += "; " + excerpt(key_) + ": " + excerpt(text);
      return skip("a string");
    }
    if (is_key("type")) {
      type_ = text;
    } else if (is_key("value")) {
      value_ = text;
      has_value_ = true;
    } else if (is_key("datatype")) {
      datatype_ = text;
    } else if (is_key("xml:lang")) {
      language_ = text;
    } else if (is_key("its:dir")) {
      throw BadResults(directions_unsupported);
    }
    return true;
  }
  bool null() { return open_.back() == Part::Term || skip("null"); }
  bool boolean(bool /*truth*/) { return skip("a boolean"); }
  bool number_integer(Json::number_integer_t /*number*/) { return skip("a number"); }
  bool number_unsigned(Json::number_unsigned_t /*number*/) { return skip("a number"); }
  bool number_float(double /*number*/, const std::string& /*spelling*/) { return skip("a number"); }
  bool binary(const Json::binary_t& /*bytes*/) { return skip("binary data"); }
  static bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                          const Json::exception& error) {
    throw BadResults(invalid_json_message(error));
  }

 private:
  bool is_key(std::string_view name) const { return key_ == name; }
  bool is_at(Part part, std::string_view name) const { return open_.back() == part && is_key(name); }

  bool open(Part part) {
    current_budget().require(&Limits::nesting, open_.size());
    open_.push_back(part);
    return true;
  }

  Part object_here() {
    if (open_.back() == Part::Row) {
      type_.clear();
      datatype_.clear();
      language_.clear();
      has_value_ = false;
      return Part::Term;
    }
    if (open_.back() == Part::Rows) return Part::Row;
    if (open_.back() == Part::Document) return Part::Top;
    if (is_at(Part::Top, "results")) return Part::Results;
    if (is_at(Part::Term, "value")) throw BadResults(triple_terms_unsupported);
    has_head_ |= is_at(Part::Top, "head");
    return ignored("an object");
  }

  /// Servers add members of their own, but not among the rows.
  Part ignored(const char* what) const {
    const Part part = open_.back();
    const bool is_of_term =
        part == Part::Term && (is_key("value") || is_key("datatype") || is_key("xml:lang"));
    if (part == Part::Document || part == Part::Rows || part == Part::Row || is_of_term)
      throw BadResults(std::string(what) + " is out of place");
    return Part::Ignored;
  }
  bool skip(const char* what) const { return ignored(what) == Part::Ignored; }

  /// "typed-literal" and "unbound" are of the format's drafts. Virtuoso and Rasqal write them.
  Value term() {
    const std::string_view type = type_;
    if (type == "unbound") return {};
    if (!has_value_) throw BadResults("a term has no value");
    if (type == "uri") return Value::iri(value_);
    if (type == "literal" || type == "typed-literal")
      return RowBuilder::literal(value_, datatype_, language_);
    if (type == "bnode") return rows_.blank(value_);
    throw BadResults("a term has the unknown type '" + excerpt(type) + "'");
  }

  RowBuilder& rows_;
  std::vector<Part> open_{Part::Document};
  bool has_head_ = false;
  bool has_rows_ = false;
  /// The first strings at the top, which in a document without rows may explain an error.
  std::string complaint_;
  std::string key_;
  std::string variable_;
  std::string type_;
  bool has_value_ = false;
  std::string value_;
  std::string datatype_;
  std::string language_;
};

}  // namespace

bool read_json_results(Lookahead& text, RowBuilder& rows) {
  JsonInput input(text);
  JsonReader reader(rows);
  try {
    return Json::sax_parse(input.begin(), JsonInput::end(), &reader);
  } catch (const BadResults& fault) {
    refuse_results(fault.what(), input.place(), input.ahead());
  }
}

}  // namespace rasqal_ext::documents::sparql
