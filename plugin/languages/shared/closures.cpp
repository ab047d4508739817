#include "plugin/languages/shared/closures.h"

#include <array>
#include <utility>

#include "datatypes/vocabulary.h"
#include "ldscript/context.h"
#include "ldscript/syntax/expression.h"

namespace rasqal_ext::languages {
namespace {

class RowClosure final : public ldscript::RowFunction {
 public:
  RowClosure(std::string variable, NodeFunction body, bool is_pure)
      : variables_{std::move(variable)}, body_(std::move(body)), is_pure_(is_pure) {}

  const std::vector<std::string>& variables() const override { return variables_; }
  bool is_pure() const override { return is_pure_; }
  bool is_self_contained() const override { return is_pure_; }
  Value evaluate(ldscript::Context& context, Arguments arguments) const override {
    return body_(context, arguments[0]);
  }

 private:
  std::vector<std::string> variables_;
  NodeFunction body_;
  bool is_pure_;
};

class OpenClosure final : public algebra::Table {
 public:
  OpenClosure(ldscript::Context& context, const Expansion& body) : context_(context), body_(body) {}

  double estimate(Graph& /*graph*/, algebra::IdRow constants, unsigned /*also_bound*/) override {
    return constants.size() == 1 ? 0 : 1;
  }
  bool solve(Graph& /*graph*/, algebra::IdRow arguments, algebra::IdSink emit) override {
    const TermId input = arguments.size() == 1 ? no_term : arguments[0];
    return body_(context_, context_.data().terms()[input], [&](TermId output) {
      const std::array row{input, output};
      return emit(std::span(row).last(arguments.size()));
    });
  }

 private:
  ldscript::Context& context_;
  const Expansion& body_;
};

class TableClosure final : public algebra::TableFunction {
 public:
  TableClosure(Traits traits, Expansion body) : traits_(std::move(traits)), body_(std::move(body)) {}

  Traits traits() const override { return traits_; }
  std::unique_ptr<algebra::Table> open(ldscript::Context& context) const override {
    return std::make_unique<OpenClosure>(context, body_);
  }

 private:
  Traits traits_;
  Expansion body_;
};

}  // namespace

algebra::Expression function_of(std::string variable, NodeFunction body) {
  return {std::make_shared<RowClosure>(std::move(variable), std::move(body), false)};
}

algebra::Expression pure_function_of(std::string variable, std::function<Value(const Value& node)> body) {
  const auto of_node = [body = std::move(body)](ldscript::Context&, const Value& node) { return body(node); };
  return {std::make_shared<RowClosure>(std::move(variable), of_node, true)};
}

algebra::Expression literal_test(const std::string& variable, bool wants_literal) {
  using syntax::make_expression;
  algebra::Expression test = pure_function_of(
      variable, [=](const Value& node) { return Value::boolean(node.is_literal() == wants_literal); });
  test.source = make_expression(
      {}, syntax::Call{ns::rq("isliteral"), {make_expression({}, syntax::Variable{variable})}});
  if (!wants_literal) test.source = make_expression({}, syntax::Call{ns::rq("not"), {test.source}});
  return test;
}

std::shared_ptr<const algebra::TableFunction> expansion_function(std::string name, Expansion body,
                                                                 syntax::ExpressionPtr binding) {
  return std::make_shared<TableClosure>(
      TableClosure::Traits{
          .name = std::move(name), .inputs = 1, .is_pure = false, .binding = std::move(binding)},
      std::move(body));
}

std::shared_ptr<const algebra::TableFunction> source_function(std::string name, Expansion body) {
  return std::make_shared<TableClosure>(
      TableClosure::Traits{.name = std::move(name), .is_pure = false, .is_listable = true}, std::move(body));
}

}  // namespace rasqal_ext::languages
