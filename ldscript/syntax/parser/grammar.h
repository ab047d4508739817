#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "datatypes/rebound.h"
#include "ldscript/syntax/expression.h"
#include "ldscript/syntax/parser.h"
#include "ldscript/syntax/scope.h"
#include "ldscript/syntax/term_parser.h"

namespace rasqal_ext::syntax {

/// The recursive descent over SPARQL 1.1 and LDScript. Each section below is one file.
class Grammar : TermParser {
 public:
  Grammar(std::string_view text, std::string_view base_iri, Dialect dialect, const Prefixes& declared);
  Unit parse_unit(bool allows_expression);
  std::vector<Unit> parse_templates();

 private:
  /// A variable at a byte offset, kept for a check that can only be made later.
  struct Use {
    std::string variable;
    std::size_t offset = 0;
    Place place;
  };
  /// What the expressions of a SELECT, HAVING or ORDER BY clause report to their query.
  struct Aggregation {
    std::vector<Aggregate>& aggregates;
    std::vector<Use> unaggregated;
  };
  struct Column {
    Use name;
    ExpressionPtr expression;
    std::vector<Use> unaggregated;
  };
  /// What a block of triples may hold.
  struct TripleRules {
    enum class Blanks { AreVariables, AreConstants, AreRefused };

    std::string_view clause;
    Blanks blanks = Blanks::AreVariables;
    bool variables = true;
    bool paths = false;
  };
  /// For each blank node label, the number of the one block of triples that may use it.
  using BlankLabels = std::unordered_map<std::string, std::size_t>;

  // unit.cpp
  void parse_definitions(Unit& unit);
  void parse_annotations();
  void parse_import();
  void check_annotations_of_request();
  void require_updates() const;
  bool at_variable() const;
  bool at_script_variable() const;
  std::string parse_variable();
  std::string invent_variable(std::string_view kind);

  // query.cpp
  bool at_query() const;
  Query parse_query();
  Query parse_select(bool may_have_dataset);
  std::vector<Column> parse_columns(Query& query);
  std::vector<Column> expand_wildcard(Query& query);
  void project(Query& query, std::vector<Column> columns);
  void parse_construct(Query& query);
  void parse_describe(Query& query);
  DatasetClause parse_dataset(std::string_view keyword);
  void parse_where(Query& query);
  void parse_modifiers(Query& query);
  void parse_group_by(Query& query);
  void parse_order_by(Query& query);
  std::uint64_t parse_count();

  // template.cpp
  Template parse_template_query();
  void parse_pragma(Template& parsed);
  bool at_text_statement();
  ExpressionPtr parse_text_statement();
  ExpressionPtr parse_text_group(Place place);
  std::vector<ExpressionPtr> parse_text_items();
  ExpressionPtr parse_separator();

  // update.cpp
  bool at_update() const;
  Update parse_update();
  Modify parse_modify();
  ManageGraphs parse_graph_management();
  GraphTarget parse_graph_or_default();
  std::vector<QuadTemplate> parse_quads(const TripleRules& rules);

  // group.cpp
  Group parse_group();
  SubSelect parse_subselect();
  Element parse_element();
  Element parse_bind(const VariableSet& in_scope);
  Service parse_service();
  void copy_text(std::size_t begin, std::size_t end, Service& service) const;
  std::vector<std::string> parse_values_variables();
  Element parse_values();
  Value parse_data_value();

  // triples.cpp
  bool at_triples() const;
  bool at_verb(const TripleRules& rules) const;
  void parse_triples(const TripleRules& rules, std::vector<TriplePattern>& out);
  void parse_template(const TripleRules& rules, const std::optional<Term>& graph,
                      std::vector<QuadTemplate>& out);
  void parse_properties(const Term& subject, const TripleRules& rules, std::vector<TriplePattern>& out);
  TriplePattern parse_verb(const TripleRules& rules);
  void parse_object(TriplePattern triple, const TripleRules& rules, std::vector<TriplePattern>& out);
  Term parse_node(const TripleRules& rules, std::vector<TriplePattern>& out);
  Term parse_collection(const TripleRules& rules, std::vector<TriplePattern>& out);
  Term parse_variable_or_iri();
  Term blank_node(const Token& token, const TripleRules& rules);
  Value parse_predicate();
  Path parse_path();
  Path parse_path_sequence();
  Path parse_path_element();
  Path parse_negated_set();

  // expression.cpp
  ExpressionPtr parse_expression();
  ExpressionPtr parse_logical(Special::Form form);
  ExpressionPtr parse_comparison();
  ExpressionPtr parse_sum();
  ExpressionPtr parse_product(ExpressionPtr first);
  ExpressionPtr parse_unary();
  ExpressionPtr parse_primary();
  ExpressionPtr parse_variable_use();
  ExpressionPtr parse_bracketed();
  bool at_constraint();
  ExpressionPtr parse_constraint();
  std::vector<ExpressionPtr> parse_arguments();

  // builtins.cpp
  static std::size_t keyword_size(std::string_view word);
  bool at_builtin();
  ExpressionPtr parse_builtin();
  std::vector<ExpressionPtr> parse_arguments_of(const Token& name, std::size_t least, std::size_t most);
  ExpressionPtr parse_aggregate(const Token& name, Aggregate::Function function);
  ExpressionPtr parse_exists(Place place);

  // statements.cpp
  FunctionDefinition parse_function(bool named);
  ExpressionPtr parse_block();
  ExpressionPtr parse_if(Place place);
  ExpressionPtr parse_let(Place place, bool dynamic);
  ExpressionPtr parse_for(Place place);
  ExpressionPtr parse_set(Place place);
  ExpressionPtr parse_try();
  ExpressionPtr parse_block_with(const Pattern& declared);
  ExpressionPtr parse_query_call(Place place);
  ExpressionPtr parse_lambda(const Token& keyword);
  ExpressionPtr parse_embedded();
  ExpressionPtr parse_constant_list();
  Declaration parse_declaration(std::string_view separator);
  Declaration parse_select_declaration();
  Pattern parse_pattern();
  void declare_locals(const Pattern& pattern);
  bool is_local(const std::string& variable) const;
  std::size_t count_uses() const;
  void forget_uses(const Pattern& pattern, std::size_t since);

  Dialect dialect_;
  std::size_t depth_ = 0;
  std::size_t last_number_ = 0;  ///< of an invented name or a block of triples
  std::size_t block_ = 0;
  BlankLabels blank_labels_;
  BlankLabels data_labels_;                       ///< those of INSERT DATA, which hold for a whole request
  Aggregation* aggregation_ = nullptr;            ///< null where aggregates are not allowed
  VariableSet* mentioned_ = nullptr;              ///< set inside EXISTS
  std::unordered_set<std::size_t> bare_;          ///< offsets of the variables written without `?`
  std::unordered_set<std::size_t> stray_commas_;  ///< offsets of those between the columns of a SELECT
  VariableSet variables_;                         ///< all that the text has named so far
  std::vector<std::string> locals_;               ///< of the function or template, the innermost last
  std::vector<Token> annotations_;                ///< read, and not yet given to what follows them
  std::vector<Import> imports_;                   ///< likewise
  bool in_template_ = false;
};

}  // namespace rasqal_ext::syntax
