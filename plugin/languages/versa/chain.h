#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "plugin/algebra/builder.h"
#include "plugin/languages/versa/plain.h"
#include "plugin/languages/versa/refinement.h"
#include "plugin/languages/versa/run.h"

namespace rasqal_ext::languages::versa {

/// One traversal.
struct Arc {
  /// Anything, one node, or what an expression says.
  using Choice = std::variant<std::monostate, Value, ExpressionPtr>;
  using Test = std::variant<std::monostate, Value, ExpressionPtr, PlainExpression>;
  /// Which term of each matching statement is a result.
  enum class Yield { Arrival, Departure, Predicate };

  bool is_backward = false;
  Choice predicates;
  Test test;
  Yield yield = Yield::Arrival;
};

/// A list as the given nodes of a chain that starts in this direction.
std::vector<Value> departure_nodes(const Item& list, bool is_backward);

/// Builds the one algebra tree of a chain of traversals. A new chain stands at every node of the graph.
class Chain {
 public:
  explicit Chain(engine::Engine& engine) : engine_(engine), builder_(engine.private_world) {}

  void start_at(const Value& resource);
  /// At the nodes that Run::solve is given.
  void start_at_given(bool are_resources);
  void start_at_all_resources() { wants_all_resources_ = true; }

  void follow(const Arc& arc);
  /// From one class to its instances and those of its subclasses.
  void to_instances();
  void refine(const Refinement& refinement, const Site& call, const Prologue& prologue);
  void drop_repeats();

  std::shared_ptr<const engine::Program> finish() &&;

 private:
  using Evaluation = std::variant<PlainExpression, std::function<Item(Run&, const Item& context)>>;

  static Evaluation asking(const Phrase* query, const Site& call, const Prologue& prologue);
  algebra::Node triple(algebra::Term subject, algebra::Term predicate, algebra::Term object);
  algebra::Node single(const std::string& variable, const Value& node);
  void join(algebra::Node right);
  void list_all_resources();
  void count_link();
  void convert_for(const Arc& arc);
  algebra::Term predicate_of(const Arc& arc);
  /// What `read` makes of an expression's value for the node in `variable`.
  template <class Read>
  algebra::Expression reading(const std::string& variable, const Evaluation& evaluation, Read read);

  engine::Engine& engine_;
  algebra::Builder builder_;
  algebra::Node pattern_;  ///< null until something binds `variable_`
  std::string variable_ = builder_.new_variable();
  bool wants_all_resources_ = false;
  bool are_resources_ = true;
  bool are_distinct_ = true;
  bool has_effects_ = false;
  std::size_t links_ = 0;
};

}  // namespace rasqal_ext::languages::versa
