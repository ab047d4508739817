#include "ldscript/values/json.h"

#include <cmath>
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "datatypes/failure.h"
#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "datatypes/vocabulary.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/map.h"

namespace rasqal_ext::ldscript {
namespace {

using nlohmann::json;

/// A term that JSON has no type for is written as a string.
class JsonWriter {
 public:
  explicit JsonWriter(std::string& out) : out_(out) {}

  void write(const Value& value) {
    const Descent descent;
    budget_.require(&Limits::string_bytes, out_.size());
    if (value.is(Kind::List) || has_entries(value)) {
      write_nested(value);
    } else if (value.is(Kind::Boolean) || value.is(Kind::Integer) || value.is(Kind::Decimal)) {
      value.canonical().append_lexical(out_);
    } else if (value.is_numeric() && std::isfinite(to_double(value))) {
      out_ += json(to_double(value)).dump();
    } else if (value.is(Kind::Iri) && value.text() == ns::rdf("nil")) {
      out_ += "null";
    } else {
      write_string(value.lexical());
    }
  }

  void write_object(const Map& map) {
    open_.insert(&map);
    out_ += '{';
    const char* separator = "";
    for (const Map::Entry* entry : map.sorted_entries()) {
      out_ += std::exchange(separator, ", ");
      write_string(entry->key.lexical());
      out_ += ": ";
      write(entry->value);
    }
    out_ += '}';
  }

 private:
  void write_string(const std::string& text) {
    out_ += json(text).dump(-1, ' ', false, json::error_handler_t::replace);
  }

  void write_nested(const Value& value) {
    const Container* container = &value.object<Container>();
    if (!open_.insert(container).second) return write_string("...");
    if (has_entries(value)) {
      write_object(value.object<Map>());
    } else {
      out_ += '[';
      const char* separator = "";
      for (const Value& item : items_of(value)) {
        out_ += std::exchange(separator, ", ");
        write(item);
      }
      out_ += ']';
    }
    open_.erase(container);
  }

  std::string& out_;
  Budget& budget_ = current_budget();
  std::unordered_set<const Container*> open_;
};

class JsonObject final : public Map {
  void print_content(std::string& out) const override { JsonWriter(out).write_object(*this); }
};

/// "Note: call back" starts with a scheme too, but is not an IRI.
bool looks_like_iri(std::string_view text) {
  return is_absolute_iri(text) && text.find_first_of(" \t\r\n<>\"{}|^`\\") == std::string_view::npos;
}

/// Builds values straight from the parser's events, so that depth costs no stack.
class ValueBuilder final : public nlohmann::json_sax<json> {
 public:
  Value result;

  bool null() override { return add(Value::iri(ns::rdf("nil"))); }
  bool boolean(bool truth) override { return add(Value::boolean(truth)); }
  bool number_integer(number_integer_t number) override { return add(Value::integer(number)); }
  bool number_unsigned(number_unsigned_t number) override { return add_integer(std::to_string(number)); }
  bool number_float(number_float_t number, const string_t& text) override {
    return text.find_first_of(".eE") == string_t::npos ? add_integer(text) : add(Value::real(number));
  }
  bool string(string_t& text) override {
    return add(looks_like_iri(text) ? Value::iri(text) : Value::string(text));
  }
  bool binary(binary_t&) override { return false; }
  bool start_object(std::size_t) override { return open(make_json()); }
  bool start_array(std::size_t) override { return open(make_list()); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& text) override {
    key_ = Value::string(text);
    return true;
  }
  bool parse_error(std::size_t, const std::string&, const json::exception& error) override {
    const std::string_view message = error.what();  // starts with the library's own code, in brackets
    throw Failure("bad JSON: " + std::string(message.substr(message.find(' ') + 1)));
  }

 private:
  bool add_integer(const std::string& digits) { return add(Value::literal(digits, ns::xsd("integer"))); }

  bool add(Value value) {
    current_budget().tick();
    if (open_.empty()) {
      result = std::move(value);
    } else if (open_.back().is(Kind::List)) {
      require_list_size(items_of(open_.back()).size() + 1);
      items_of(open_.back()).push_back(std::move(value));
    } else {
      map_of(open_.back()).set(key_, std::move(value));
    }
    return true;
  }

  bool open(const Value& container) {
    current_budget().require(&Limits::nesting, open_.size() + 1);
    add(container);
    open_.push_back(container);
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  std::vector<Value> open_;
  Value key_;
};

}  // namespace

Value make_json() { return Value::make<JsonObject>(Kind::Json); }

Value parse_json(std::string_view text) {
  ValueBuilder builder;
  json::sax_parse(text, &builder);
  return builder.result;
}

}  // namespace rasqal_ext::ldscript
