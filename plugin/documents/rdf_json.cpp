#include "plugin/documents/rdf_json.h"

#include <algorithm>
#include <functional>

#include "plugin/documents/jsonld/json.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents {
namespace {

using jsonld::Error;
using jsonld::Json;
using Event = Json::parse_event_t;

/// Takes each statement as the parser ends it, so that keys may repeat and no tree grows.
class Reader {
 public:
  Reader(const std::string& base_iri, QuadBuilder& builder) : base_iri_(base_iri), builder_(builder) {}

  /// Whether the parser is to keep the value.
  bool watch(int depth, Event event, Json& value) {
    if (event == Event::key) return read_key(depth, jsonld::text_of(value)), true;
    // What stands at each depth: an object, an array or a string.
    const std::string_view shape = is_list_ ? "{[{{s" : "{{[{s";
    const char found = event == Event::object_start || event == Event::object_end ? '{'
                       : event != Event::value                                    ? '['
                       : value.is_string()                                        ? 's'
                                                                                  : '?';
    if (depth >= std::ssize(shape) || shape[static_cast<std::size_t>(depth)] != found)
      throw Error("RDF/JSON has no such value here");
    if (event != Event::object_end && event != Event::array_end) return true;
    if (is_list_ && depth == 2)
      builder_.add({part(value, "subject"), part(value, "predicate"), part(value, "object")});
    if (!is_list_ && depth == 3) builder_.add({subject_, predicate_, term(value)});
    return is_list_ && depth == 3;
  }

 private:
  void read_key(int depth, const std::string& key) {
    if (depth == 1) is_list_ = key == "triples";
    if (depth == 1 && !is_list_) subject_ = key.starts_with("_:") ? blank(key) : iri(key);
    if (depth == 2) predicate_ = iri(key);
    if (depth == 4 && key != "type" && key != "value" && key != "lang" && key != "datatype")
      throw Error("a term of RDF/JSON has no key '" + excerpt(key) + "'");
  }

  TermId part(const Json& triple, const std::string& name) {
    const Json* found = jsonld::entry(triple, name);
    if (found == nullptr) throw Error("the triple has no " + name);
    const std::string type = found->value("type", "");
    if ((name == "predicate" && type != "uri") || (name == "subject" && type == "literal"))
      throw Error("the " + name + " cannot have the type '" + excerpt(type) + "'");
    return term(*found);
  }

  TermId term(const Json& object) {
    if (!object.contains("value")) throw Error("the term has no value");
    const std::string& value = jsonld::text_of(object["value"]);
    const std::string type = object.value("type", "");
    if (type == "uri") return iri(value);
    if (type == "bnode") return blank(value);
    if (type != "literal") throw Error("the type of a term is 'uri', 'bnode' or 'literal'");
    std::string language = object.value("lang", "");
    std::ranges::replace(language, '_', '-');  // as Raptor does
    return builder_.literal(value, object.value("datatype", ""), language);
  }

  TermId iri(const std::string& text) { return builder_.iri(resolve_iri(base_iri_, text)); }
  TermId blank(std::string_view label) {
    return builder_.blank(label.substr(label.starts_with("_:") ? 2 : 0));
  }

  const std::string& base_iri_;
  QuadBuilder& builder_;
  bool is_list_ = false;
  TermId subject_ = no_term;
  TermId predicate_ = no_term;
};

}  // namespace

void read_rdf_json(Lookahead& text, const std::string& base_iri, QuadBuilder& builder) {
  Reader reader(base_iri, builder);
  jsonld::parse(text, std::bind_front(&Reader::watch, &reader), true);
}

}  // namespace rasqal_ext::documents
