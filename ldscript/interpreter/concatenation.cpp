#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::ldscript {
namespace {

/// CONCAT together with the STR calls among its arguments, which is how keys and IRIs are built.
/// A short result of strings, IRIs and integers is made with no value in between.
class Concatenation final : public Node {
 public:
  static constexpr std::size_t short_size = 16;

  struct Part {
    Part(const Node* source, const Function* under)
        : node(source), location(source->location().value_or(Location())), str(under) {
      const Value* constant = source->constant();
      if (constant != nullptr && constant->is(Kind::String) && constant->text().size() <= short_size)
        size = constant->text().copy(text.data(), short_size);
    }

    const Node* node;
    Location location;
    const Function* str;  ///< null unless the part is under STR
    /// A short constant is copied with its padding, which needs no call.
    std::array<char, short_size> text{};
    std::size_t size = 0;
  };

  Concatenation(Place place, const Function& concat, std::vector<Part> parts)
      : Node(place), concat_(concat), parts_(std::move(parts)) {}

  Value evaluate(Frame& frame) const override {
    std::array<char, 256> buffer;
    char* end = buffer.data();
    // A trace shows the arguments as they were.
    char* const limit = frame.machine.traces_errors() ? end : end + buffer.size();
    for (const Part& part : parts_) {
      if (part.size != 0 && limit - end > std::ssize(part.text)) {
        std::memcpy(end, part.text.data(), short_size);
        end += part.size;
        continue;
      }
      const Value& known = part.location.read(frame);
      const Value computed = known.is_bound() ? Value() : part.node->evaluate(frame);
      const Value& value = known.is_bound() ? known : computed;
      char* const written = write(value, part.str != nullptr, end, limit);
      if (written == nullptr) return call_library(frame, {buffer.data(), end}, part, value);
      end = written;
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
    return std::ssize(text) < limit - end ? end + text.copy(end, text.size()) : nullptr;
  }

  /// Goes on from `first`, whose value is known, after the text of the parts before it.
  [[gnu::noinline]] Value call_library(Frame& frame, std::string_view text, const Part& first,
                                       const Value& first_value) const {
    ValueArray values(parts_.size());
    if (&first != parts_.data()) values.push_back(Value::string(text));
    for (const Part& part : std::span(&first, parts_.data() + parts_.size())) {
      Value value = &part == &first ? first_value : part.node->evaluate(frame);
      if (value.is_bound() && part.str != nullptr)
        value = frame.machine.call(*part.str, {&value, 1}, place());
      if (!value.is_bound()) return value;
      values.push_back(value);
    }
    return frame.machine.call(concat_, values.values(), place());
  }

  const Function& concat_;
  std::vector<Part> parts_;
};

}  // namespace

const Node* Compiler::compile_concatenation(const syntax::Call& call, const Function& concat, Place place) {
  code_.pure = code_.pure && concat.pure;
  Nodes nodes;
  std::vector<Concatenation::Part> parts;
  for (const syntax::ExpressionPtr& argument : call.arguments) {
    const Function* str = builtin_called(*argument, ns::rq("str"));
    nodes.push_back(compile(str != nullptr ? *argument->as<syntax::Call>()->arguments[0] : *argument));
    parts.emplace_back(nodes.back(), str);
  }
  const auto is_constant = [](const auto& part) {
    return part.str == nullptr && part.node->constant() != nullptr;
  };
  if (std::ranges::all_of(parts, is_constant)) return make_call(call.iri, {std::move(nodes)}, place);
  return module_.make<Concatenation>(place, concat, std::move(parts));
}

}  // namespace rasqal_ext::ldscript
