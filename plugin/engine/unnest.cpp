#include "plugin/engine/unnest.h"

#include <utility>

#include "ldscript/context.h"

namespace rasqal_ext::engine {
namespace {

using algebra::IdRow;

class UnnestTable final : public algebra::Table {
 public:
  UnnestTable(ldscript::Context& context, const ldscript::RowFunction& collection,
              const syntax::Unnest& clause)
      : context_(context), collection_(collection), clause_(clause) {}

  double estimate(Graph& /*graph*/, IdRow /*constants*/, unsigned /*also_bound*/) override {
    return usual_length;
  }

  bool solve(Graph& /*graph*/, IdRow arguments, algebra::IdSink emit) override {
    Dictionary& terms = context_.data().terms();
    const std::size_t inputs = collection_.variables().size();
    std::vector<Value> values;
    for (const TermId term : arguments.first(inputs)) values.push_back(terms[term]);
    std::vector<TermId> row(arguments.size(), no_term);
    return ldscript::unnest(collection_.evaluate(context_, values), clause_.variables, clause_.destructure,
                            [&](Arguments items) {
                              for (std::size_t index = 0; index < items.size(); ++index)
                                row[inputs + index] = terms.intern(items[index]);
                              return emit(row);
                            });
  }

 private:
  static constexpr double usual_length = 5;

  ldscript::Context& context_;
  const ldscript::RowFunction& collection_;
  const syntax::Unnest& clause_;
};

class UnnestFunction final : public algebra::TableFunction {
 public:
  UnnestFunction(algebra::FunctionPtr collection, const syntax::Unnest& clause)
      : collection_(std::move(collection)), clause_{clause.variables, clause.destructure} {}

  Traits traits() const override {
    return {.name = "unnest",
            .inputs = collection_->variables().size(),
            .binds_all = false,
            .is_pure = collection_->is_pure()};
  }
  std::unique_ptr<algebra::Table> open(ldscript::Context& context) const override {
    return std::make_unique<UnnestTable>(context, *collection_, clause_);
  }

 private:
  algebra::FunctionPtr collection_;
  syntax::Unnest clause_;
};

}  // namespace

std::shared_ptr<const algebra::TableFunction> unnest_function(algebra::FunctionPtr collection,
                                                              const syntax::Unnest& clause) {
  return std::make_shared<UnnestFunction>(std::move(collection), clause);
}

}  // namespace rasqal_ext::engine
