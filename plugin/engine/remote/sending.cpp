#include "plugin/engine/remote/sending.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "datatypes/sparql_term.h"
#include "plugin/engine/remote/answers.h"
#include "plugin/storage/endpoint.h"
#include "plugin/storage/query_declined.h"

namespace rasqal_ext::engine {
namespace {

using algebra::Pattern;
using Contexts = std::optional<std::vector<TermId>>;

/// The FROM clauses that show the endpoint the graphs of the scope. Empty if none would.
std::optional<std::string> dataset_clause(Execution& execution, const storage::Endpoint& endpoint,
                                          const algebra::WrittenPattern& written) {
  std::string text;
  const auto add = [&](std::string_view keyword, const Value& name) {
    const std::optional<std::string> iri = to_sparql(name);
    if (iri) text.append(keyword).append(*iri);
    return iri.has_value();
  };
  const auto add_all = [&](std::string_view keyword, const Contexts& names) {
    return names && !names->empty() &&
           std::ranges::all_of(*names, [&](TermId name) { return add(keyword, execution.terms()[name]); });
  };
  const Contexts defaults = storage::stored_contexts(*execution.scope().graph);
  const bool is_own_default = defaults == std::vector{no_context};
  if (endpoint.graph().is_bound()) {
    if (!is_own_default || written.reads_named_graphs || !add(" FROM ", endpoint.graph()))
      return std::nullopt;
    return text;
  }
  if (written.reads_default_graph && !is_own_default && !add_all(" FROM ", defaults)) return std::nullopt;
  if (!written.reads_named_graphs) return text;
  // One FROM clause of either kind hides all the graphs that no clause names.
  const storage::Dataset& dataset = *execution.scope().dataset;
  const bool shows_named = dataset.has_only_the_stores_names()
                               ? text.empty()
                               : !(written.reads_default_graph && is_own_default) &&
                                     add_all(" FROM NAMED ", dataset.listed_contexts());
  return shows_named ? std::optional(text) : std::nullopt;
}

class SendToEndpoint final : public RemoteJoin {
 public:
  SendToEndpoint(Offer offer, Delivery delivery, Pipeline local, std::size_t number)
      : offer_(std::move(offer)),
        variables_(offer_.pattern.possible.list()),
        delivery_(delivery),
        local_(local),
        number_(number) {}

  bool run(Frame& frame, Next next) const override {
    const std::shared_ptr<Question> question = question_for(frame);
    if (question && can_name_the_row(frame)) {
      auto& state = frame.state.of<State>(this);
      if (delivery_ != Delivery::Kept && !std::exchange(state.has_streamed, true)) {
        if (const std::optional<bool> more = stream(*question, frame, next)) return *more;
      } else if (const std::shared_ptr<JoinTable> table = solutions(*question, frame)) {
        return join(*table, frame, next);
      }
    }
    return local_.run(frame, [&] { return proceed(frame, next); });
  }

  void prefetch(Frame& frame, Rows rows) const override {
    const std::shared_ptr<Question> question = question_for(frame);
    if (!question || !question->is_repeatable) return;
    std::vector<Ids> keys;
    rows([&] {
      if (can_name_the_row(frame)) keys.push_back(question->answers.key_of(frame));
    });
    unless_declined(*question, [&] { question->answers.fetch(std::move(keys)); });
  }

 private:
  struct Question {
    Question(algebra::WrittenPattern written, const Slots& keys, Dictionary& terms, RemoteAnswers::Send send)
        : answers(std::move(written.text), keys, terms, std::move(send)),
          is_repeatable(written.is_repeatable) {}

    RemoteAnswers answers;
    bool is_repeatable;
    bool is_declined = false;
  };
  struct State {
    /// By all that their text depends on. Null where there is no text.
    std::map<std::vector<TermId>, std::shared_ptr<Question>> questions;
    /// The parts whose rows are written into the text.
    std::vector<const Pattern*> listed;
    bool has_streamed = false;
  };

  static storage::Endpoint& endpoint_of(const Frame& frame) {
    return *frame.execution.environment().session.endpoint();
  }

  /// The one row of a `Parameters`, or the one column of a listable table function.
  static std::vector<TermId> terms_of(const Pattern& table, Frame& frame) {
    const auto* call = table.as<algebra::TableCall>();
    if (call == nullptr) return {frame.arguments.begin(), frame.arguments.end()};
    std::vector<TermId> terms;
    frame.state.table(*call->function, frame.execution.context())
        .solve(*frame.execution.scope().graph, std::array{no_term}, [&](IdRow row) {
          terms.push_back(row[0]);
          return terms.size() <= algebra::most_rows_in_values;
        });
    return terms;
  }

  std::vector<TermId> circumstances(Frame& frame, const State& state) const {
    std::vector<TermId> all;
    for (const Slot slot : offer_.constants) all.push_back(frame.initial_row[slot]);
    const auto add = [&](const Contexts& terms) {
      if (terms) all.insert(all.end(), terms->begin(), terms->end());
      all.push_back(terms ? static_cast<TermId>(terms->size()) : highest_term);
    };
    const storage::Dataset& dataset = *frame.execution.scope().dataset;
    add(storage::stored_contexts(*frame.execution.scope().graph));
    add(dataset.listed_contexts());
    all.push_back(dataset.has_only_the_stores_names() ? 1 : 0);
    for (const Pattern* table : state.listed) add(terms_of(*table, frame));
    return all;
  }

  /// Null if the endpoint cannot answer for this run and scope.
  std::shared_ptr<Question> question_for(Frame& frame) const {
    if (frame.execution.environment().session.has_changes()) return nullptr;
    auto& state = frame.state.of<State>(this);
    auto known = state.questions.find(circumstances(frame, state));
    if (known == state.questions.end()) {
      std::shared_ptr<Question> question = write(frame, state);
      known = state.questions.emplace(circumstances(frame, state), std::move(question)).first;
    }
    return known->second && !known->second->is_declined ? known->second : nullptr;
  }

  std::shared_ptr<Question> write(Frame& frame, State& state) const {
    std::vector<Value> substituted(offer_.names.size());
    for (const Slot slot : offer_.constants) substituted[slot] = frame.terms[frame.initial_row[slot]];
    const auto listed = [&](const Pattern& table) {
      if (std::ranges::count(state.listed, &table) == 0) state.listed.push_back(&table);
      std::vector<Value> terms;
      for (const TermId term : terms_of(table, frame)) terms.push_back(frame.terms[term]);
      return terms;
    };
    storage::Endpoint& endpoint = endpoint_of(frame);
    std::optional<algebra::WrittenPattern> written =
        write_select(offer_.pattern, offer_.names,
                     {substituted, offer_.pre_bound, listed, frame.execution.context().options().base_iri});
    const std::optional<std::string> dataset =
        written ? dataset_clause(frame.execution, endpoint, *written) : std::nullopt;
    if (!written || !dataset) return nullptr;
    written->text.dataset = *dataset;
    const auto send = [&endpoint](const documents::SelectQuery& query, ldscript::RowSink sink) {
      return endpoint.select(query, sink);
    };
    return std::make_shared<Question>(std::move(*written), offer_.keys, frame.terms, send);
  }

  /// A dt:graph is not the endpoint's, and the store alone may know more of one of its blank nodes.
  bool can_name_the_row(const Frame& frame) const {
    return std::ranges::none_of(variables_, [&](Slot slot) {
      const Value term = frame.value(slot);
      if (term.is(Kind::Graph)) return offer_.pattern.locators.contains(slot);
      if (!endpoint_of(frame).has_given(term) || std::ranges::count(offer_.keys, slot) == 0) return false;
      if (!offer_.looks_up_locally) refuse_join_on(slot);
      return true;
    });
  }

  [[noreturn]] void refuse_join_on(Slot slot) const {
    throw Failure(
        "the join on ?" + offer_.names[slot] +
        " cannot be done: its sides need two requests, and a blank node cannot be named to a server");
  }

  static bool unless_declined(Question& question, absl::FunctionRef<void()> ask) {
    try {
      ask();
    } catch (const storage::QueryDeclined&) {
      question.is_declined = true;
    }
    return !question.is_declined;
  }

  /// Null if the endpoint declines.
  std::shared_ptr<JoinTable> solutions(Question& question, Frame& frame) const {
    RemoteAnswers& answers = question.answers;
    const Ids key = answers.key_of(frame);
    if (question.is_repeatable) {
      if (!answers.find(key) && !unless_declined(question, [&] { answers.fetch({key}); })) return nullptr;
    } else {
      // As with RAND() here, there is one set of solutions for each run.
      Frame::Kept& kept = frame.kept_at(number_);
      if (kept.graph == frame.execution.scope().graph) return kept.table;
      if (!unless_declined(question, [&] { answers.fetch_all(); })) return nullptr;
      kept = {frame.execution.scope().graph, answers.find(key)};
    }
    for (const Slot slot : variables_) {
      if (answers.replies_with_blanks() != 0 && endpoint_of(frame).has_given(frame.value(slot)))
        refuse_join_on(slot);
    }
    return answers.find(key);
  }

  /// Whether the rest of the pipeline wants more. Empty if the endpoint declines.
  std::optional<bool> stream(Question& question, Frame& frame, Next next) const {
    const algebra::SelectText& text = question.answers.text();
    bool has_delivered = false;
    const auto deliver = [&](Arguments row) {
      has_delivered = true;
      Ids ids;
      for (std::size_t column = 0; column < row.size(); ++column) {
        const bool needs_id = delivery_ == Delivery::Streamed || !row[column].is_bound();
        ids.push_back(needs_id ? frame.terms.intern(row[column])
                               : frame.hold_unnumbered(text.slots[column], row[column]));
      }
      return proceed_joined(frame, text.slots, ids, next);
    };
    try {
      return endpoint_of(frame).select(query_of(text), deliver);
    } catch (const storage::QueryDeclined&) {
      if (has_delivered) throw;
    }
    question.is_declined = true;
    return std::nullopt;
  }

  Offer offer_;
  Slots variables_;
  Delivery delivery_;
  Pipeline local_;
  std::size_t number_;
};

}  // namespace

std::unique_ptr<RemoteJoin> send_to_endpoint(Offer offer, Delivery delivery, Pipeline local,
                                             std::size_t number) {
  return std::make_unique<SendToEndpoint>(std::move(offer), delivery, local, number);
}

}  // namespace rasqal_ext::engine
