#include "ldscript/interpreter/runnable_query.h"

#include "ldscript/context.h"
#include "ldscript/values/graph_value.h"

namespace rasqal_ext::ldscript {

using Form = syntax::Query::Form;

RunnableQuery::RunnableQuery(const syntax::Query& query, std::vector<std::string> parameters, Passing passing,
                             QueryCompiler& queries, ExpressionCompiler& expressions)
    : form_(query.form), prepared_(queries.prepare(query, std::move(parameters), passing, expressions)) {
  if (form_ == Form::Select) columns_ = make_columns(prepared_->columns());
}

RunnableQuery::RunnableQuery(const syntax::Update& update, std::vector<std::string> parameters,
                             QueryCompiler& queries, ExpressionCompiler& expressions)
    : prepared_(queries.prepare(update, std::move(parameters), expressions)) {}

Value RunnableQuery::run(Context& context, Arguments arguments, std::size_t rows_wanted) const {
  context.budget().check_stack();
  if (form_ == Form::Ask) {
    bool found = false;
    prepared_->solve(context, arguments, [&](Arguments) {
      found = true;
      return false;
    });
    return Value::boolean(found);
  }
  if (form_ != Form::Select) return make_graph(prepared_->graph(context, arguments), context.data().terms());

  Value result = make_solutions(columns_);
  auto& solutions = result.object<Solutions>();
  prepared_->solve(context, arguments, [&](Arguments row) {
    solutions.add(row);
    return solutions.items.size() < rows_wanted;
  });
  return result;
}

void RunnableQuery::run_into(Context& context, Arguments arguments, std::span<const Target> targets,
                             Value* slots) const {
  context.budget().check_stack();
  const auto store = [&](Arguments row) {
    for (const auto& [column, slot] : targets) slots[slot] = column < row.size() ? row[column] : Value();
    return false;
  };
  if (prepared_->solve(context, arguments, store)) store({});
}

}  // namespace rasqal_ext::ldscript
