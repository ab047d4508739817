#include <unordered_set>

#include "datatypes/rebound.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::ldscript {
namespace {

class Row final : public Node {
 public:
  Row(Place place, Nodes variables) : Node(place), variables_(std::move(variables)) {}

  Value evaluate(Frame& frame) const override {
    std::vector<Value> values;
    values.reserve(variables_.size());
    for (const Node* variable : variables_) values.push_back(variable->probe(frame));
    return make_list(std::move(values));
  }

 private:
  Nodes variables_;
};

class TextGroup final : public Node {
 public:
  struct Parts {
    const Node* solutions;
    const Node* separator;
    SlotPattern pattern;
    const Node* text;
    bool distinct;
  };

  TextGroup(Place place, Parts parts) : Node(place), parts_(std::move(parts)) {}

  /// A solution whose text is an error is left out.
  Value evaluate(Frame& frame) const override {
    Value solutions = parts_.solutions->evaluate(frame);
    if (!solutions.is_bound()) return solutions;
    Value separator = parts_.separator->evaluate(frame);
    if (!separator.is_bound()) return separator;
    TextLayout& layout = frame.machine.layout;
    const Rebound own_numbers(layout.position, 0);
    std::string joined;
    std::unordered_set<std::string> seen;
    bool is_first = true;
    for (const Value& solution : items_of(solutions)) {
      frame.machine.budget().tick();
      ++layout.position;
      parts_.pattern.bind(frame.slots, solution);
      const std::int64_t level = layout.level;
      Value text = parts_.text->evaluate(frame);
      if (text.error_cause() == returning) return text;
      if (!text.is_bound()) layout.level = level;
      if (!text.is_bound() || (parts_.distinct && !seen.insert(text.lexical()).second)) continue;
      if (!std::exchange(is_first, false)) layout.append_separator(joined, separator);
      append_text(joined, text);
    }
    return Value::string(joined);
  }

 private:
  Parts parts_;
};

}  // namespace

const Node* Compiler::compile(const syntax::TextGroup& group, Place place) {
  code_.pure = false;
  const Scope scope(*this);
  return module_.make<TextGroup>(place, TextGroup::Parts{.solutions = compile(*group.solutions.value),
                                                         .separator = compile(*group.separator),
                                                         .pattern = declare(group.solutions.pattern),
                                                         .text = compile(*group.text),
                                                         .distinct = group.distinct});
}

const Node* Compiler::make_row(Nodes variables, Place place) {
  return module_.make<Row>(place, std::move(variables));
}

}  // namespace rasqal_ext::ldscript
