#include "plugin/engine/planner.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "datatypes/rebound.h"
#include "datatypes/userinfo.h"
#include "plugin/engine/delegation.h"
#include "plugin/engine/outline.h"
#include "plugin/engine/pipeline_builder.h"
#include "plugin/engine/remote/sending.h"
#include "plugin/engine/remote/service.h"
#include "plugin/storage/endpoint.h"

namespace rasqal_ext::engine {
namespace {

using algebra::Operand;
using algebra::Pattern;
using algebra::SlotSet;

constexpr std::size_t rows_gathered_for_an_endpoint = 1000;
constexpr std::size_t rows_gathered_for_a_service = 100'000;

/// What the operators after a pattern will use of its solutions.
struct Requirements {
  /// For an ORDER BY: the only columns, and the number of first rows.
  const Slots* columns = nullptr;
  std::optional<std::uint64_t> rows;
  /// Whether only expressions and the sink read them, so that nothing compares or keeps their ids.
  bool values_only = false;
};

/// SPARQL solves each pattern alone and then joins. We pass bindings sideways instead: each pattern runs on
/// the rows of those before it, so its scans become lookups. For triple patterns, joins and unions the
/// solutions are the same. Each rule below says where they would differ, and what is done there.
class Planner {
 public:
  Planner(Execution& execution, const PlanRequest& request, PlanState& state)
      : execution_(execution),
        request_(request),
        state_(state),
        outline_(request.logical.names, request.wants_outline) {
    result_.blank_row.resize(request.logical.names.size());
    if (const storage::Endpoint* endpoint = execution.environment().session.endpoint())
      offers_.emplace(request, result_.patterns, endpoint->takes_only_joins());
  }

  Plan plan_query() && {
    PipelineBuilder builder{Estimator(execution_, state_, execution_.scope().graph), request_.substituted,
                            request_.substituted};
    const Pattern* root = request_.logical.root;
    const auto apply = [&](auto modifier) {
      root = &result_.patterns.emplace_back(algebra::over(*root, modifier));
    };
    algebra::Window window = request_.window;
    if (offers_ && request_.wants_only_first && window.limit != 0U && !offers_->is_lookup(*root))
      window.limit = 1;
    if (request_.distinct) apply(algebra::Distinct{root});
    if (!window.is_everything()) apply(algebra::Slice{root, window});
    add(offers_ ? offers_->split(*root) : *root, builder, {.values_only = request_.gives_values});
    result_.root = builder.pipeline;
    result_.outline = outline_.text();
    return std::move(result_);
  }

 private:
  Slot new_slot(TermId content) {
    result_.blank_row.push_back(content);
    return static_cast<Slot>(result_.blank_row.size() - 1);
  }
  Slot slot_of(const Operand& operand) {
    return operand.is_variable() ? operand.slot : new_slot(execution_.terms().intern(operand.constant));
  }
  std::array<Slot, 3> slots_of(const algebra::Match& match) {
    return {slot_of(match.terms[0]), slot_of(match.terms[1]), slot_of(match.terms[2])};
  }

  void append(PipelineBuilder& builder, OperatorPtr step) {
    builder.append(*result_.all.emplace_back(std::move(step)));
  }

  template <class Body>
  Pipeline nested(PipelineBuilder builder, Body body) {
    outline_.indent();
    body(builder);
    outline_.outdent();
    return builder.pipeline;
  }
  Pipeline nested(const Pattern& pattern, PipelineBuilder builder, Requirements required = {}) {
    return nested(std::move(builder), [&](PipelineBuilder& inner) { add(pattern, inner, required); });
  }
  PipelineBuilder apart_from(const PipelineBuilder& builder) const {
    return {builder.estimator, request_.substituted, request_.substituted};
  }

  /// Runs `body` on `builder`, or on a pipeline that cannot see those of `unsafe` that may be bound, and
  /// whose solutions are then joined to the row. A variable that EXISTS substitutes is a constant, and stays.
  template <class Body>
  void isolated(const SlotSet& unsafe, PipelineBuilder& builder, Body body) {
    const SlotSet hidden = (unsafe & builder.maybe) - request_.substituted;
    if (hidden.empty()) {
      body(builder);
      return;
    }
    outline_.add("isolate from", hidden.list());
    const PipelineBuilder inner{builder.estimator, builder.certain - hidden, builder.maybe - hidden,
                                builder.repeats};
    append(builder, isolate(nested(inner, body), hidden.list()));
  }

  void add_filter(const Call& condition, PipelineBuilder& builder) {
    outline_.add("filter", condition);
    append(builder, filter(condition));
  }

  void add_ready_filters(PipelineBuilder& builder) {
    std::erase_if(builder.waiting, [&](const Waiting& waiting) {
      const bool is_ready = builder.certain.includes(waiting.needs);
      if (is_ready) add_filter(*waiting.condition, builder);
      return is_ready;
    });
  }

  /// A pure condition runs as soon as its variables are certain. In `?a :age ?n . ?a :knows ?b FILTER (?n >
  /// 9)` that is between the scans. With `OPTIONAL { ?a :age ?n }`, ?n is never certain, so it stays last.
  void add_filtered(const Pattern& input, const std::vector<Call>& conditions, PipelineBuilder& builder,
                    Requirements required = {}) {
    const auto is_fixed = [&](const Call& side) {
      return request_.substituted.includes(SlotSet(side.arguments));
    };
    for (const Call& condition : conditions) {
      if (!condition.is_pure()) continue;
      builder.waiting.push_back({&condition, SlotSet(condition.arguments) & input.possible,
                                 std::ranges::any_of(condition.equated, is_fixed)});
    }
    add_ready_filters(builder);
    add(input, builder, required);
    for (const Call& condition : conditions) {
      const auto is_this = [&](const Waiting& waiting) { return waiting.condition == &condition; };
      if (!condition.is_pure() || std::erase_if(builder.waiting, is_this) != 0)
        add_filter(condition, builder);
    }
  }

  /// Whether the pattern is solved once, apart from the rows before it, and joined by hashing. It must be
  /// where it counts its solutions: in `?a :knows ?b { SELECT ?b { ?b :age ?n } ORDER BY ?n LIMIT 1 }`, a
  /// bound ?b would make everyone the youngest. It must be where it has effects: `{ BIND (RAND() AS ?r) }`
  /// has one solution for all rows. And it pays where no lookup could use the row.
  bool is_hashed(const Pattern& pattern, const PipelineBuilder& builder) const {
    if (!builder.repeats) return false;
    const SlotSet varying = builder.maybe - request_.substituted;
    if (is_blocking(pattern) || shares_only_results(pattern, varying)) return true;
    return !pattern.possible.overlaps(varying) &&
           (pattern.as<algebra::Project>() != nullptr ||
            (!pattern.is_pure && pattern.as<algebra::Extend>() != nullptr));
  }

  /// Each side puts the hash of its value in one slot, on which they are then joined.
  void add_hashed_by_value(const Pattern& pattern, const Equality& equality, PipelineBuilder& builder) {
    outline_.add("hash join on equal values:", *equality.of_row, *equality.of_pattern);
    Slots slots = pattern.possible.list();
    const Slot hash = slots.emplace_back(new_slot(no_term));
    const Pipeline input = nested(apart_from(builder), [&](PipelineBuilder& inner) {
      add(pattern, inner);
      append(inner, hash_value(*equality.of_pattern, hash));
    });
    append(builder, hash_value(*equality.of_row, hash));
    append(builder, pattern.as<algebra::Match>() != nullptr ? lasting_hash_join(input, slots)
                                                            : hash_join(input, slots, kept_tables_++));
  }

  void add(const Pattern& pattern, PipelineBuilder& builder, Requirements required = {}) {
    execution_.budget().check_stack();
    const bool is_join = pattern.as<algebra::Join>() != nullptr;
    if (const auto equality =
            is_join ? std::nullopt : tying_equality(pattern, builder.maybe, builder.waiting)) {
      add_hashed_by_value(pattern, *equality, builder);
    } else if (!offers_ || !add_sent(pattern, builder, required)) {
      add_here(pattern, builder, required);
    }
    if (!is_join) builder.binds(pattern);
    add_ready_filters(builder);
  }

  void add_here(const Pattern& pattern, PipelineBuilder& builder, Requirements required) {
    if (is_hashed(pattern, builder)) {
      const Slots slots = pattern.possible.list();
      outline_.add("hash join on", (pattern.possible & builder.maybe).list());
      const Pipeline input = nested(pattern, apart_from(builder), {required.columns, required.rows});
      append(builder, hash_join(input, slots, kept_tables_++));
    } else {
      // An effect must happen for the solutions that a later filter drops, too.
      std::vector<Waiting> held;
      if (!pattern.is_pure && pattern.as<algebra::Join>() == nullptr)
        held = std::exchange(builder.waiting, {});
      std::visit([&](const auto& form) { add_form(form, pattern, builder, required); }, pattern.form);
      builder.waiting.insert(builder.waiting.end(), held.begin(), held.end());
    }
  }

  /// Its parts are planned too, since only a run knows whether the endpoint takes the whole.
  bool add_sent(const Pattern& pattern, PipelineBuilder& builder, Requirements required) {
    // A filter may be what was declined.
    std::vector<Waiting> no_filters;
    std::optional<Offer> offer =
        offers_->offer(pattern, builder.maybe, is_in_fallback_ ? no_filters : builder.waiting);
    if (!offer) return false;
    // DISTINCT gives the same for each row's keys alone, if they are all that it shares with the row.
    const auto* distinct = pattern.as<algebra::Distinct>();
    const bool is_narrowed =
        distinct != nullptr && pattern.certain.includes(pattern.possible & builder.maybe);
    offer->looks_up_locally = is_narrowed || !is_hashed(pattern, builder);
    PipelineBuilder local = builder.branch();
    local.outer = nullptr;
    {
      const Rebound fallback(is_in_fallback_, true);
      const Rebound unprinted(outline_.is_wanted, false);
      is_narrowed ? add_form(*distinct, pattern, local, required) : add_here(offer->pattern, local, required);
    }
    Delivery delivery = required.values_only ? Delivery::StreamedValues : Delivery::Streamed;
    if (builder.repeats || !builder.maybe.empty() || !request_.bound_arguments.empty())
      delivery = Delivery::Kept;
    outline_.add(offer->keys.empty() ? "ask the endpoint for" : "ask the endpoint, given",
                 offer->keys.empty() ? pattern.possible.list() : offer->keys);
    add_remote(send_to_endpoint(*offer, delivery, local.pipeline, kept_tables_++), SlotSet(offer->keys),
               rows_gathered_for_an_endpoint, builder);
    builder.binds(pattern);
    return true;
  }

  /// Rows are gathered as far out as its keys are bound, so that `?a :p ?b OPTIONAL { SERVICE … }` too asks
  /// for many ?b at once.
  void add_remote(std::unique_ptr<RemoteJoin> join, const SlotSet& keys, std::size_t most_rows,
                  PipelineBuilder& builder) {
    PipelineBuilder& source = builder.source_of(keys);
    if (!keys.empty() && source.repeats && std::exchange(source.last, nullptr) != nullptr)
      append(source, gather(source.pipeline, source.maybe.list(), *join, most_rows));
    append(builder, std::move(join));
  }

  void add_form(const algebra::Match& match, const Pattern& pattern, PipelineBuilder& builder, Requirements) {
    outline_.add("scan", match.terms);
    if (outline_.is_wanted)
      outline_.add_estimate(builder.estimator.rows(pattern, builder.maybe), builder.repeats);
    append(builder, scan(slots_of(match)));
  }

  void add_form(const algebra::TableCall& call, const Pattern&, PipelineBuilder& builder, Requirements) {
    const algebra::TableFunction::Traits traits = call.function->traits();
    Slots slots;
    for (const Operand& argument : call.arguments) slots.push_back(slot_of(argument));
    const SlotSet inputs{std::span(slots).first(traits.inputs)};
    isolated(call.input != nullptr ? inputs - call.input->certain : inputs, builder,
             [&](PipelineBuilder& own) {
               if (call.input != nullptr) add(*call.input, own);
               outline_.add(traits.name, call.arguments);
               append(own, call_table(*call.function, slots));
             });
  }

  void add_form(const algebra::Parameters& parameters, const Pattern&, PipelineBuilder& builder,
                Requirements) {
    outline_.add("parameters", parameters.slots);
    append(builder, join_arguments(parameters.slots));
    for (std::size_t index = 0; index < parameters.slots.size(); ++index) {
      if (request_.bound_arguments.at(index)) builder.certain.add(parameters.slots[index]);
    }
  }

  void add_form(const algebra::Rows& rows, const Pattern&, PipelineBuilder& builder, Requirements) {
    outline_.add("values", rows.slots);
    append(builder, join_rows(rows));
  }

  void add_form(const algebra::Remote& service, const Pattern&, PipelineBuilder& builder, Requirements) {
    SlotSet keys = service.answered & builder.maybe;
    Operand shown = service.endpoint;
    if (!shown.is_variable()) shown.constant = Value::iri(without_userinfo(shown.constant.text()));
    outline_.add("service", shown, keys.empty() ? "" : ", given", keys.list());
    std::unique_ptr<RemoteJoin> join =
        join_service(service, slot_of(service.endpoint), keys.list(), request_.wants_outline);
    if (!keys.empty() && service.endpoint.is_variable()) keys.add(service.endpoint.slot);
    // A silent failure must count for all rows, so none may go on before the last batch is answered.
    const std::size_t most_rows = service.silent       ? std::numeric_limits<std::size_t>::max()
                                  : builder.is_limited ? rows_gathered_for_an_endpoint
                                                       : rows_gathered_for_a_service;
    add_remote(std::move(join), keys, most_rows, builder);
  }

  void add_form(const algebra::Join& join, const Pattern&, PipelineBuilder& builder, Requirements) {
    const std::vector<const Pattern*> order =
        builder.estimator.join_order(join.parts, builder.maybe, builder.waiting);
    const bool has_delegate = execution_.environment().session.has_delegate(builder.estimator.graph());
    for (std::span<const Pattern* const> rest = order; !rest.empty();) {
      const bool may_send = has_delegate && !tying_equality(*rest.front(), builder.maybe, builder.waiting);
      const std::size_t count = std::max<std::size_t>(may_send ? connected_matches(rest) : 0, 1);
      count == 1 ? add(*rest.front(), builder) : add_delegated(rest.first(count), builder);
      rest = rest.subspan(count);
    }
  }

  /// The scans are planned too, since only a run knows whether the store takes their join.
  void add_delegated(std::span<const Pattern* const> matches, PipelineBuilder& builder) {
    outline_.add("one join in the store, or else");
    const Pipeline local = nested(builder.branch(), [&](PipelineBuilder& inner) {
      inner.waiting = builder.waiting;
      for (const Pattern* match : matches) add(*match, inner);
    });
    std::vector<std::array<Slot, 3>> triples;
    for (const Pattern* match : matches) {
      triples.push_back(slots_of(*match->as<algebra::Match>()));
      builder.binds(*match);
    }
    append(builder, delegate_join(triples, builder.is_limited, local));
    add_ready_filters(builder);
  }

  void add_form(const algebra::Union& alternatives, const Pattern&, PipelineBuilder& builder,
                Requirements required) {
    std::vector<Pipeline> branches;
    for (const Pattern* branch : alternatives.branches) {
      outline_.add(branches.empty() ? "either" : "or");
      branches.push_back(nested(*branch, builder.branch(), {.values_only = required.values_only}));
    }
    append(builder, union_of(std::move(branches)));
  }

  /// The optional part may see only what its own left side is certain to bind. In
  /// `?a :name ?x { ?b :age ?n OPTIONAL { ?b :nick ?x } }`, a ?b with another nick has a solution that
  /// fails to join. With ?x bound from outside, the OPTIONAL would find nothing, and the row would stay.
  void add_form(const algebra::LeftJoin& join, const Pattern&, PipelineBuilder& builder, Requirements) {
    isolated((join.right->possible | variables_of(join.conditions)) - join.left->certain, builder,
             [&](PipelineBuilder& own) {
               add(*join.left, own);
               outline_.add("optional");
               append(own, optional(nested(own.branch(), [&](PipelineBuilder& right) {
                        add_filtered(*join.right, join.conditions, right);
                      })));
             });
  }

  /// The same holds for the right side of MINUS. In `?a :name ?x { ?b :age ?n MINUS { ?b :nick ?x } }`, any
  /// nick removes ?b, and not only the name of ?a. It is a lookup only if both sides always bind what they
  /// share, since solutions with no variable in common remove nothing.
  void add_form(const algebra::Minus& minus, const Pattern&, PipelineBuilder& builder, Requirements) {
    const SlotSet shared =
        ((minus.left->possible - request_.substituted) | request_.pre_bound) & minus.right->possible;
    isolated(minus.right->possible - minus.left->certain, builder, [&](PipelineBuilder& own) {
      add(*minus.left, own);
      if (shared.empty()) return;
      if (((minus.left->certain | request_.pre_bound) & minus.right->certain).includes(shared)) {
        outline_.add("minus, by lookup");
        append(own, unless(nested(*minus.right, own.branch())));
      } else {
        outline_.add("minus, by hashing", shared.list());
        const Pipeline right = nested(*minus.right, apart_from(own));
        append(own, hash_minus(right, shared.list(), kept_tables_++));
      }
    });
  }

  /// A condition sees only its own group: `?a :age ?n { ?b :nick ?x FILTER (BOUND(?n)) }` has no solutions.
  void add_form(const algebra::Filter& test, const Pattern&, PipelineBuilder& builder,
                Requirements required) {
    isolated(variables_of(test.conditions) - test.input->certain, builder, [&](PipelineBuilder& own) {
      add_filtered(*test.input, test.conditions, own,
                   {.values_only = required.values_only && &own == &builder});
    });
  }

  /// So does BIND: `?a :age ?n { BIND (?n + 1 AS ?next) }` leaves ?next unbound.
  void add_form(const algebra::Extend& extension, const Pattern&, PipelineBuilder& builder,
                Requirements required) {
    isolated(
        SlotSet(extension.value.arguments) - extension.input->certain, builder, [&](PipelineBuilder& own) {
          const bool values_only = required.values_only && &own == &builder &&
                                   !(builder.maybe | extension.input->possible).contains(extension.target);
          add(*extension.input, own, {.values_only = values_only});
          outline_.add("bind", extension.target, extension.value);
          append(own, values_only ? extend_unnumbered(extension) : extend(extension));
        });
  }

  void add_form(const algebra::InGraph& graph, const Pattern&, PipelineBuilder& builder, Requirements) {
    outline_.add("in graph", graph.name);
    PipelineBuilder inner{builder.estimator.within(graph.name), builder.certain, builder.maybe,
                          builder.repeats, builder.is_limited};
    if (graph.name.is_variable()) {
      inner.certain.add(graph.name.slot);
      inner.maybe.add(graph.name.slot);
      inner.repeats = true;
    }
    const Pipeline input = nested(*graph.input, std::move(inner));
    append(builder, in_graph(input, slot_of(graph.name)));
  }

  void add_form(const algebra::Group& grouping, const Pattern&, PipelineBuilder& builder, Requirements) {
    outline_.add(grouping.keys.empty() ? "aggregate" : "group by", grouping.keys);
    append(builder, group(nested(*grouping.input, builder.branch(false)), grouping));
  }

  void add_form(const algebra::Order& ordering, const Pattern& pattern, PipelineBuilder& builder,
                Requirements required) {
    outline_.add(required.rows ? "top " + std::to_string(*required.rows) + " by" : "order by", ordering.keys);
    const SlotSet kept =
        required.columns != nullptr ? SlotSet(*required.columns) & pattern.possible : pattern.possible;
    append(builder,
           order(nested(*ordering.input, builder.branch(false)), ordering, kept.list(), required.rows));
  }

  void add_form(const algebra::Project& project, const Pattern&, PipelineBuilder& builder,
                Requirements required) {
    add(*project.input, builder, {&project.slots, required.rows, required.values_only});
  }

  void add_form(const algebra::Distinct& form, const Pattern& pattern, PipelineBuilder& builder,
                Requirements) {
    outline_.add("distinct", pattern.possible.list());
    append(builder, distinct(nested(*form.input, builder.branch()), pattern.possible.list()));
  }

  void add_form(const algebra::Slice& form, const Pattern&, PipelineBuilder& builder, Requirements outer) {
    const auto& [offset, limit] = form.window;
    outline_.add("skip " + std::to_string(offset) + (limit ? ", take " + std::to_string(*limit) : ""));
    const Requirements required{nullptr, limit ? std::optional(offset + *limit) : std::nullopt,
                                outer.values_only};
    append(builder,
           slice(nested(*form.input, builder.branch(builder.is_limited || limit), required), form.window));
  }

  Execution& execution_;
  const PlanRequest& request_;
  PlanState& state_;
  Outline outline_;
  Plan result_;
  std::size_t kept_tables_ = 0;
  std::optional<Offers> offers_;
  bool is_in_fallback_ = false;
};

}  // namespace

Plan plan(Execution& execution, const PlanRequest& request, PlanState& state) {
  return Planner(execution, request, state).plan_query();
}

}  // namespace rasqal_ext::engine
