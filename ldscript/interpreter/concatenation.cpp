#include <array>
#include <charconv>

#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"

namespace rasqal_ext::ldscript {
namespace {

/// CONCAT together with the STR calls among its arguments, which is how keys and IRIs are built.
/// A short result of strings, IRIs and integers is made with no value in between.
class Concatenation final : public Node {
 public:
  Concatenation(Place place, const Function& concat, const Function& str, const Nodes& parts,
                std::vector<char> under_str)
      : Node(place),
        concat_(concat),
        str_(str),
        parts_(parts.begin(), parts.end()),
        under_str_(std::move(under_str)) {}

  Value evaluate(Frame& frame) const override {
    ValueArray values(parts_.size());
    if (const char* error = evaluate_into(values, parts_, frame)) return Value::error(error);
    std::array<char, 256> buffer;
    char* end = buffer.data();
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      end = write(values.values()[i], under_str_[i] != 0, end, buffer.data() + buffer.size());
      if (end == nullptr) return call_library(frame, values.values());
    }
    const std::string_view text(buffer.data(), end);
    frame.machine.budget().require(&Limits::string_bytes, text.size());
    return Value::string(text);
  }

 private:
  /// The new end, or null if the part is of another kind or does not fit.
  static char* write(const Value& part, bool under_str, char* end, char* limit) {
    if (under_str && part.is_small_integer()) {
      const std::to_chars_result written = std::to_chars(end, limit, part.small_integer());
      return written.ec == std::errc{} ? written.ptr : nullptr;
    }
    if (!part.is(Kind::String) && !(under_str && part.is(Kind::Iri))) return nullptr;
    const std::string_view text = part.text();
    return std::ssize(text) <= limit - end ? end + text.copy(end, text.size()) : nullptr;
  }

  Value call_library(Frame& frame, Arguments values) const {
    ValueArray strings(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      Value part = under_str_[i] != 0 ? frame.machine.call(str_, values.subspan(i, 1), place()) : values[i];
      if (!part.is_bound()) return part;
      strings.push_back(part);
    }
    return frame.machine.call(concat_, strings.values(), place());
  }

  const Function& concat_;
  const Function& str_;
  std::vector<Operand> parts_;
  std::vector<char> under_str_;
};

}  // namespace

const Node* Compiler::compile_concatenation(const syntax::Call& call, const Function& concat, Place place) {
  const Function* str = nullptr;
  Nodes parts;
  std::vector<char> under_str;
  for (const syntax::ExpressionPtr& argument : call.arguments) {
    const Function* inner = builtin_called(*argument, ns::rq("str"));
    if (inner != nullptr) str = inner;
    parts.push_back(compile(inner != nullptr ? *argument->as<syntax::Call>()->arguments[0] : *argument));
    under_str.push_back(inner != nullptr ? 1 : 0);
  }
  if (str == nullptr) return make_call(call.iri, {std::move(parts)}, place);
  return module_.make<Concatenation>(place, concat, *str, parts, std::move(under_str));
}

}  // namespace rasqal_ext::ldscript
