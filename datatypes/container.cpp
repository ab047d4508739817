#include "datatypes/container.h"

#include <absl/cleanup/cleanup.h>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext {
namespace {

thread_local std::uint64_t descent_depth = 0;

void print_items(std::string& out, const std::vector<Value>& items, std::string_view separator) {
  const Budget& budget = current_budget();
  for (const Value& item : items) {
    if (&item != items.data()) out += separator;
    if (item.is_container()) {
      item.append_lexical(out);
    } else {
      out += to_turtle(item);
    }
    budget.require(&Limits::string_bytes, out.size());
  }
}

class List final : public Sequence {
 public:
  using Sequence::Sequence;

 private:
  void print_content(std::string& out) const override {
    out += '(';
    print_items(out, items, " ");
    out += ')';
  }
};

class Statement final : public Sequence {
 public:
  Statement(std::vector<Value> terms, Value source) : Sequence(std::move(terms)), graph(std::move(source)) {}

  Value graph;

 private:
  void print_content(std::string& out) const override { print_items(out, items, " "); }
};

class Path final : public Sequence {
 public:
  using Sequence::Sequence;

 private:
  void print_content(std::string& out) const override {
    out += "path[" + std::to_string(items.size()) + "]{";
    print_items(out, items, " . ");
    out += '}';
  }
};

}  // namespace

Descent::Descent() {
  Budget& budget = current_budget();
  budget.require(&Limits::recursion, descent_depth + 1);
  budget.check_stack();
  budget.tick();
  ++descent_depth;
}

Descent::~Descent() { --descent_depth; }

void Container::print(std::string& out) const {
  if (printing_) {
    out += "...";
    return;
  }
  const Descent descent;
  printing_ = true;
  const absl::Cleanup done = [this] { printing_ = false; };
  print_content(out);
}

Value make_list(std::vector<Value> items) {
  if (!items.empty()) current_budget().require(&Limits::list_items, items.size());
  return Value::make<List>(Kind::List, std::move(items));
}

Value make_triple(Value subject, Value predicate, Value object, Value graph) {
  return Value::make<Statement>(Kind::Triple,
                                std::vector{std::move(subject), std::move(predicate), std::move(object)},
                                std::move(graph));
}

Value graph_of_triple(const Value& triple) { return triple.object<Statement>().graph; }

Value make_path(std::vector<Value> triples) { return Value::make<Path>(Kind::Path, std::move(triples)); }

}  // namespace rasqal_ext
