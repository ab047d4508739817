#include "plugin/engine/planner.h"

#include <algorithm>
#include <limits>
#include <ranges>
#include <utility>

#include "datatypes/limits/threads.h"
#include "datatypes/rebound.h"
#include "datatypes/userinfo.h"
#include "plugin/algebra/mentions.h"
#include "plugin/engine/delegation.h"
#include "plugin/engine/outline.h"
#include "plugin/engine/parallel.h"
#include "plugin/engine/pipeline_builder.h"
#include "plugin/engine/remote/sending.h"
#include "plugin/engine/remote/service.h"
#include "plugin/engine/scans.h"
#include "plugin/engine/shortcuts.h"
#include "plugin/engine/tally.h"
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
        outline_(result_.outline = Outline(request.logical.names, request.options.explains)) {
    result_.blank_row.resize(request.logical.names.size());
    if (const storage::Endpoint* endpoint = execution.environment().session.endpoint())
      offers_.emplace(request, result_.patterns, endpoint->takes_only_joins());
    // Rows that are gathered for a request have only ids, and what is sent needs all its variables.
    if (offers_ || mentions_.of(*request.logical.root).has_service) tuning_ = Tuning::Off;
    is_quick_ = tuning_ != Tuning::Off && scans_quickly(execution, *execution.scope().graph);
    uses_threads_ = is_quick_ && request.logical.root->is_pure && request.bound_arguments.empty() &&
                    !request.options.counts_rows && !traces_errors() && threads_allowed() > 1;
  }

  Plan plan_query() && {
    PipelineBuilder builder{Estimator(execution_, state_, execution_.scope().graph), request_.substituted,
                            request_.substituted};
    builder.needed = SlotSet(request_.logical.columns);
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
    result_.root = finished(builder);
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

  bool traces_errors() const { return execution_.context().options().trace_errors; }
  const SlotSet& mentioned_in(const Pattern& pattern) { return mentions_.of(pattern).slots; }
  /// What an operator may ask of an input whose solutions it does not list.
  Duplicates if_tuned(Duplicates duplicates, const Pattern& pattern) const {
    return tuning_ != Tuning::Off && pattern.is_pure ? duplicates : Duplicates::Listed;
  }
  Evaluator evaluator(const Call& call) {
    const bool remembers = tuning_ != Tuning::Off && call.function && call.arguments.size() == 1 &&
                           call.is_self_contained() && !traces_errors();
    return {&call, remembers ? std::optional(cells_++) : std::nullopt};
  }
  double rows_for_each(const Pattern& pattern, PipelineBuilder& builder) const {
    return is_quick_ || request_.options.explains ? builder.estimator.rows(pattern, builder.maybe) : 1;
  }

  /// `rows` is the estimate of what it leaves.
  void append(PipelineBuilder& builder, OperatorPtr step, double rows) {
    builder.append(*result_.all.emplace_back(std::move(step)));
    builder.rows = rows;
    if (std::uint64_t* total = request_.options.counts_rows ? outline_.counter(rows) : nullptr)
      builder.append(*result_.all.emplace_back(count_rows(*total, builder.duplicates)));
  }
  void append(PipelineBuilder& builder, OperatorPtr step) { append(builder, std::move(step), builder.rows); }

  /// Of a pipeline that runs once.
  Pipeline finished(PipelineBuilder& builder) {
    if (tuning_ != Tuning::Off) merge_into_tallies(builder);
    if (OperatorPtr whole =
            uses_threads_ ? share_among_threads(builder, unnumbered_, tuning_ == Tuning::Eager) : nullptr) {
      result_.all.push_back(std::move(whole));
      outline_.add("(threads may share these steps)");
    }
    for (const PipelineBuilder::Step& each : builder.steps) {
      const Operator* reader = is_quick_ ? each.step->successor : nullptr;
      if (const std::optional<Slot> slot = reader != nullptr ? reader->term_read() : std::nullopt)
        each.step->fetch_ahead(*slot);
    }
    return builder.pipeline;
  }

  /// A pipeline, and the estimate of its rows.
  struct Nested : Pipeline {
    double rows;
  };
  template <class Body>
  Nested nested(PipelineBuilder builder, Body body) {
    const bool runs_once = !builder.repeats;
    outline_.indent();
    body(builder);
    const Nested made{runs_once ? finished(builder) : builder.pipeline, builder.rows};
    outline_.outdent();
    return made;
  }
  Nested nested(const Pattern& pattern, PipelineBuilder builder, Requirements required = {}) {
    return nested(std::move(builder), [&](PipelineBuilder& inner) { add(pattern, inner, required); });
  }
  PipelineBuilder apart_from(const PipelineBuilder& builder, const SlotSet& read) const {
    return {.estimator = builder.estimator,
            .certain = request_.substituted,
            .maybe = request_.substituted,
            .needed = read};
  }
  /// Adds a pattern after which `read` is read too.
  void add_before(const SlotSet& read, const Pattern& pattern, PipelineBuilder& builder,
                  Requirements required = {}) {
    const Rebound needed(builder.needed, builder.needed | read);
    add(pattern, builder, required);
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
    const Nested input =
        nested({builder.estimator, builder.certain - hidden, builder.maybe - hidden, builder.repeats, false,
                nullptr, builder.needed | hidden, builder.duplicates, builder.rows},
               body);
    append(builder, isolate(input, hidden.list()), input.rows);
  }

  void add_filter(const Call& condition, PipelineBuilder& builder) {
    const bool is_tuned = tuning_ != Tuning::Off;
    if (is_tuned && condition.sought != nullptr) {
      add_exists(condition, builder);
      return;
    }
    outline_.add("filter", condition);
    const bool compares = is_tuned && condition.comparison != algebra::Comparison::None;
    append(builder, compares ? compare_terms(condition, cells_++) : filter(evaluator(condition)),
           builder.rows * share_that_passes_a_filter);
  }

  /// The pattern runs on the row as it is, where its own filters see what EXISTS would substitute.
  void add_exists(const Call& condition, PipelineBuilder& builder) {
    outline_.add(condition.is_negated ? "anti-join" : "semi-join");
    const Pattern& sought = *condition.sought;
    const auto* test = sought.as<algebra::Filter>();
    const Pipeline right = nested(builder.input(true, {}, Duplicates::Ignored), [&](PipelineBuilder& inner) {
      test != nullptr ? add_filtered(*test->input, test->conditions, inner) : add(sought, inner);
    });
    const auto* join = sought.as<algebra::Join>();
    const bool is_one_lookup = join != nullptr && join->parts.size() == 1 &&
                               join->parts[0]->as<algebra::Match>() != nullptr &&
                               scans_quickly(execution_, builder.estimator.graph());
    const Slots arguments = (SlotSet(condition.arguments) & builder.maybe).list();
    append(builder,
           is_one_lookup ? exists(right, condition.is_negated)
                         : cached_exists(right, condition.is_negated, arguments, cells_++),
           builder.rows * share_that_passes_a_filter);
  }

  /// Starts from the smaller side: in `?s a ?type FILTER EXISTS { ?s :isPope true }`, with the popes.
  void add_candidates(const Call& condition, const Pattern& input, PipelineBuilder& builder) {
    if (condition.sought == nullptr || condition.is_negated || builder.repeats || is_blocking(input) ||
        tuning_ == Tuning::Off || !scans_quickly(execution_, builder.estimator.graph())) {
      return;
    }
    const std::optional<Estimator::Seed> seed =
        builder.estimator.seed(*condition.sought, input, builder.maybe);
    if (!seed || (!seed->pays && tuning_ != Tuning::Eager)) return;
    const Slots keys = seed->keys.list();
    outline_.add("candidates for", keys);
    PipelineBuilder apart = apart_from(builder, seed->keys);
    apart.duplicates = Duplicates::Ignored;
    const Nested found =
        nested(std::move(apart), [&](PipelineBuilder& inner) { add_in_order(seed->parts, inner); });
    const Operator& once = *result_.all.emplace_back(distinct(found, keys));
    append(builder, hash_join({&once}, keys, kept_tables_++), found.rows);
    builder.binds({.certain = seed->keys, .possible = seed->keys});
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
    const bool is_pure = input.is_pure && std::ranges::all_of(conditions, &Call::is_pure);
    for (const Call& condition : conditions) {
      if (is_pure) add_candidates(condition, input, builder);
      if (condition.sought != nullptr) required.values_only = false;
    }
    add_before(variables_of(conditions), input, builder, required);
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

  /// Whether it is a subquery that reads many solutions to give few, in a plan that runs again and again.
  bool is_lasting(const Pattern& pattern, const PipelineBuilder& builder) {
    const auto* window = pattern.as<algebra::Slice>();
    const bool condenses = pattern.as<algebra::Group>() != nullptr ||
                           (window != nullptr && source_of(*window->input).as<algebra::Order>() != nullptr);
    return condenses && pattern.is_pure && tuning_ != Tuning::Off && !builder.repeats &&
           !request_.bound_arguments.empty() && !mentions_.of(pattern).has_parameters;
  }

  /// Each side puts the hash of its value in one slot, on which they are then joined.
  void add_hashed_by_value(const Pattern& pattern, const Equality& equality, PipelineBuilder& builder) {
    outline_.add("hash join on equal values:", *equality.of_row, *equality.of_pattern);
    Slots slots = pattern.possible.list();
    const Slot hash = slots.emplace_back(new_slot(no_term));
    const Pipeline input = nested(apart_from(builder, pattern.possible), [&](PipelineBuilder& inner) {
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
      const Nested input =
          nested(pattern, apart_from(builder, pattern.possible), {required.columns, required.rows});
      append(builder, hash_join(input, slots, kept_tables_++),
             builder.rows * (pattern.possible.overlaps(builder.maybe) ? 1 : input.rows));
    } else if (is_lasting(pattern, builder)) {
      const Slots keys = (mentioned_in(pattern) & request_.substituted).list();
      outline_.add(keys.empty() ? "remember" : "remember for", keys);
      const Nested input = nested(apart_from(builder, pattern.possible), [&](PipelineBuilder& inner) {
        std::visit([&](const auto& form) { add_form(form, pattern, inner, {}); }, pattern.form);
      });
      append(builder, lasting_hash_join(input, pattern.possible.list(), keys), input.rows);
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
    const double matches = rows_for_each(pattern, builder);
    auto [step, manner] = choose_scan({match, slots_of(match), matches, cells_++, tuning_}, builder);
    if (outline_.is_wanted) outline_.add_estimate(matches, builder.repeats, manner);
    append(builder, std::move(step), builder.rows * matches);
  }

  void add_form(const algebra::TableCall& call, const Pattern& pattern, PipelineBuilder& builder,
                Requirements) {
    const algebra::TableFunction::Traits traits = call.function->traits();
    Slots slots;
    for (const Operand& argument : call.arguments) slots.push_back(slot_of(argument));
    const SlotSet inputs{std::span(slots).first(traits.inputs)};
    isolated(call.input != nullptr ? inputs - call.input->certain : inputs, builder,
             [&](PipelineBuilder& own) {
               const double rows = own.rows * rows_for_each(pattern, own);
               if (call.input != nullptr) add_before(mentioned_in(pattern), *call.input, own);
               outline_.add(traits.name, call.arguments);
               append(own, call_table(*call.function, slots), rows);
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

  void add_form(const algebra::Rows& rows, const Pattern& pattern, PipelineBuilder& builder, Requirements) {
    outline_.add("values", rows.slots);
    append(builder, join_rows(rows), builder.rows * rows_for_each(pattern, builder));
  }

  void add_form(const algebra::Remote& service, const Pattern&, PipelineBuilder& builder, Requirements) {
    SlotSet keys = service.answered & builder.maybe;
    Operand shown = service.endpoint;
    if (!shown.is_variable()) shown.constant = Value::iri(without_userinfo(shown.constant.text()));
    outline_.add("service", shown, keys.empty() ? "" : ", given", keys.list());
    std::unique_ptr<RemoteJoin> join =
        join_service(service, slot_of(service.endpoint), keys.list(), request_.options.explains);
    if (!keys.empty() && service.endpoint.is_variable()) keys.add(service.endpoint.slot);
    // A silent failure must count for all rows, so none may go on before the last batch is answered.
    const std::size_t most_rows = service.silent       ? std::numeric_limits<std::size_t>::max()
                                  : builder.is_limited ? rows_gathered_for_an_endpoint
                                                       : rows_gathered_for_a_service;
    add_remote(std::move(join), keys, most_rows, builder);
  }

  void add_form(const algebra::Join& join, const Pattern&, PipelineBuilder& builder, Requirements) {
    add_in_order(builder.estimator.join_order(join.parts, builder.maybe, builder.waiting), builder);
  }

  void add_in_order(std::span<const Pattern* const> order, PipelineBuilder& builder) {
    // What is read by the last part, by the last two, and so on.
    std::vector<SlotSet> read_by_last{builder.needed};
    for (const Pattern* part : std::views::reverse(order))
      read_by_last.push_back(read_by_last.back() | mentioned_in(*part));
    const bool has_delegate = execution_.environment().session.has_delegate(builder.estimator.graph());
    for (std::span<const Pattern* const> rest = order; !rest.empty();) {
      const bool may_send = has_delegate && !tying_equality(*rest.front(), builder.maybe, builder.waiting);
      const std::size_t count = std::max<std::size_t>(may_send ? connected_matches(rest) : 0, 1);
      const Rebound needed(builder.needed, read_by_last[count == 1 ? rest.size() - 1 : rest.size()]);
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
    double rows = 0;
    for (const Pattern* branch : alternatives.branches) {
      outline_.add(branches.empty() ? "either" : "or");
      const Nested made = nested(*branch, builder.branch(), {.values_only = required.values_only});
      branches.push_back(made);
      rows += made.rows;
    }
    if (request_.options.counts_rows) outline_.add("(all branches)");
    append(builder, union_of(std::move(branches)), rows);
  }

  /// The optional part may see only what its own left side is certain to bind. In
  /// `?a :name ?x { ?b :age ?n OPTIONAL { ?b :nick ?x } }`, a ?b with another nick has a solution that
  /// fails to join. With ?x bound from outside, the OPTIONAL would find nothing, and the row would stay.
  void add_form(const algebra::LeftJoin& join, const Pattern&, PipelineBuilder& builder, Requirements) {
    isolated((join.right->possible | variables_of(join.conditions)) - join.left->certain, builder,
             [&](PipelineBuilder& own) {
               add_before(mentioned_in(*join.right) | variables_of(join.conditions), *join.left, own);
               outline_.add("optional");
               const Nested right = nested(own.branch(), [&](PipelineBuilder& inner) {
                 add_filtered(*join.right, join.conditions, inner);
               });
               append(own, optional(right), std::max(own.rows, right.rows));
             });
  }

  /// The same holds for the right side of MINUS. In `?a :name ?x { ?b :age ?n MINUS { ?b :nick ?x } }`, any
  /// nick removes ?b, and not only the name of ?a. It is a lookup only if both sides always bind what they
  /// share, since solutions with no variable in common remove nothing.
  void add_form(const algebra::Minus& minus, const Pattern&, PipelineBuilder& builder, Requirements) {
    const SlotSet shared =
        ((minus.left->possible - request_.substituted) | request_.pre_bound) & minus.right->possible;
    isolated(minus.right->possible - minus.left->certain, builder, [&](PipelineBuilder& own) {
      add_before(mentioned_in(*minus.right), *minus.left, own);
      if (shared.empty()) return;
      if (((minus.left->certain | request_.pre_bound) & minus.right->certain).includes(shared)) {
        outline_.add("minus, by lookup");
        const Duplicates duplicates = if_tuned(Duplicates::Ignored, *minus.right);
        const bool is_limited = own.is_limited || duplicates == Duplicates::Ignored;
        append(own, exists(nested(*minus.right, own.input(is_limited, {}, duplicates)), true));
      } else {
        outline_.add("minus, by hashing", shared.list());
        const Pipeline right = nested(*minus.right, apart_from(own, shared));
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
          SlotSet read(extension.value.arguments);
          read.add(extension.target);
          add_before(read, *extension.input, own, {.values_only = values_only});
          outline_.add("bind", extension.target, extension.value);
          const bool starts = extension.input->as<algebra::Extend>() == nullptr;
          add_value(extension.value, extension.target, values_only,
                    starts ? StartsSolution::Yes : StartsSolution::No, own);
        });
  }

  void add_value(const Call& value, Slot target, bool is_unnumbered, StartsSolution starts,
                 PipelineBuilder& builder) {
    if (is_unnumbered) unnumbered_.add(target);
    append(builder, (is_unnumbered ? extend_unnumbered : extend)(evaluator(value), target, starts));
  }

  /// The slot in which the operator that takes this pipeline's rows finds the value of a call.
  Slot add_argument(const Call& call, bool is_unnumbered, PipelineBuilder& builder) {
    if (!call.function) return call.arguments[0];
    const Slot slot = new_slot(no_term);
    add_value(call, slot, is_unnumbered, StartsSolution::No, builder);
    builder.maybe.add(slot);
    return slot;
  }

  void add_form(const algebra::InGraph& graph, const Pattern&, PipelineBuilder& builder, Requirements) {
    outline_.add("in graph", graph.name);
    PipelineBuilder inner{builder.estimator.within(graph.name),
                          builder.certain,
                          builder.maybe,
                          builder.repeats,
                          builder.is_limited,
                          nullptr,
                          builder.needed,
                          builder.duplicates,
                          builder.rows};
    if (graph.name.is_variable()) {
      inner.certain.add(graph.name.slot);
      inner.maybe.add(graph.name.slot);
      inner.repeats = true;
    }
    const Nested input = nested(*graph.input, std::move(inner));
    append(builder, in_graph(input, slot_of(graph.name)), input.rows);
  }

  void add_form(const algebra::Group& grouping, const Pattern& pattern, PipelineBuilder& builder,
                Requirements) {
    using Function = syntax::Aggregate::Function;
    outline_.add(grouping.keys.empty() ? "aggregate" : "group by", grouping.keys);
    const auto only_counts = [&](const algebra::Group::Aggregate& each) {
      return each.function == Function::Count && !each.distinct &&
             (each.counts_rows ||
              (!each.argument.function && grouping.input->certain.contains(each.argument.arguments[0])));
    };
    const SlotSet keys(grouping.keys);
    SlotSet read = keys;
    Duplicates duplicates = if_tuned(Duplicates::Counted, pattern);
    for (const algebra::Group::Aggregate& each : grouping.aggregates) {
      if (!only_counts(each)) read |= SlotSet(each.argument.arguments);
      if (!each.distinct && (each.function == Function::GroupConcat || each.function == Function::List))
        duplicates = Duplicates::Listed;
    }
    std::vector<Slots> arguments;
    const Nested input = nested(builder.input(false, keys, duplicates), [&](PipelineBuilder& inner) {
      add_before(read, *grouping.input, inner);
      for (const algebra::Group::Aggregate& each : grouping.aggregates) {
        arguments.push_back(only_counts(each)  ? Slots()
                            : each.counts_rows ? each.argument.arguments
                                               : Slots{add_argument(each.argument, !each.distinct, inner)});
        inner.needed |= SlotSet(arguments.back());
      }
    });
    append(builder, group(input, grouping, std::move(arguments)), keys.empty() ? 1 : input.rows);
  }

  void add_form(const algebra::Order& ordering, const Pattern& pattern, PipelineBuilder& builder,
                Requirements required) {
    outline_.add(required.rows ? "top " + std::to_string(*required.rows) + " by" : "order by", ordering.keys);
    const SlotSet kept =
        required.columns != nullptr ? SlotSet(*required.columns) & pattern.possible : pattern.possible;
    Slots keys;
    const Nested input = nested(builder.input(false, kept, Duplicates::Listed), [&](PipelineBuilder& inner) {
      add_before(mentioned_in(pattern), *ordering.input, inner);
      for (const algebra::Order::Key& key : ordering.keys)
        keys.push_back(add_argument(key.value, true, inner));
      inner.needed |= SlotSet(keys);
    });
    append(builder, order(input, ordering, keys, kept.list(), required.rows), input.rows);
  }

  void add_form(const algebra::Project& project, const Pattern&, PipelineBuilder& builder,
                Requirements required) {
    add(*project.input, builder, {&project.slots, required.rows, required.values_only});
  }

  void add_form(const algebra::Distinct& form, const Pattern& pattern, PipelineBuilder& builder,
                Requirements) {
    outline_.add("distinct", pattern.possible.list());
    const Nested input = nested(*form.input, builder.input(builder.is_limited, pattern.possible,
                                                           if_tuned(Duplicates::Ignored, pattern)));
    append(builder, distinct(input, pattern.possible.list()), input.rows);
  }

  void add_form(const algebra::Slice& form, const Pattern&, PipelineBuilder& builder, Requirements outer) {
    const auto& [offset, limit] = form.window;
    outline_.add("skip " + std::to_string(offset) + (limit ? ", take " + std::to_string(*limit) : ""));
    const Requirements required{nullptr, limit ? std::optional(offset + *limit) : std::nullopt,
                                outer.values_only};
    const Nested input =
        nested(*form.input, builder.input(builder.is_limited || limit, builder.needed, Duplicates::Listed),
               required);
    append(builder, slice(input, form.window),
           limit ? std::min(input.rows, static_cast<double>(*limit)) : input.rows);
  }

  Execution& execution_;
  const PlanRequest& request_;
  PlanState& state_;
  Plan result_;
  Outline& outline_;
  algebra::Mentions mentions_;
  Tuning tuning_ = request_.options.tuning;
  /// Whether it is tuned, and the graph on which it starts scans quickly.
  bool is_quick_ = false;
  bool uses_threads_ = false;
  SlotSet unnumbered_;
  Cell cells_ = 0;
  std::size_t kept_tables_ = 0;
  std::optional<Offers> offers_;
  bool is_in_fallback_ = false;
};

}  // namespace

Plan plan(Execution& execution, const PlanRequest& request, PlanState& state) {
  return Planner(execution, request, state).plan_query();
}

}  // namespace rasqal_ext::engine
