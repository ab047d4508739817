#include "plugin/engine/remote/service.h"

#include <map>
#include <utility>

#include "datatypes/userinfo.h"
#include "plugin/documents/documents.h"
#include "plugin/engine/remote/answers.h"

namespace rasqal_ext::engine {
namespace {

class JoinService final : public RemoteJoin {
 public:
  JoinService(const algebra::Remote& service, Slot endpoint, Slots keys, bool explains)
      : service_(service), endpoint_(endpoint), keys_(std::move(keys)), explains_(explains) {}

  bool run(Frame& frame, Next next) const override {
    const RemoteAnswers& answers = answers_of(frame, frame.row[endpoint_]);
    const Ids key = answers.key_of(frame);
    if (!answers.find(key)) fetch(frame, frame.row[endpoint_], {key});
    return join(*answers.find(key), frame, next);
  }

  void prefetch(Frame& frame, Rows rows) const override {
    std::map<TermId, std::vector<Ids>> keys;
    rows([&] {
      const TermId endpoint = frame.row[endpoint_];
      if (endpoint != no_term) keys[endpoint].push_back(answers_of(frame, endpoint).key_of(frame));
    });
    for (auto& [endpoint, wanted] : keys) fetch(frame, endpoint, std::move(wanted));
  }

 private:
  struct State {
    std::map<TermId, RemoteAnswers> by_endpoint;
    bool has_warned = false;
  };

  RemoteAnswers& answers_of(Frame& frame, TermId endpoint) const {
    std::map<TermId, RemoteAnswers>& known = frame.state.of<State>(this).by_endpoint;
    if (const auto found = known.find(endpoint); found != known.end()) return found->second;
    const auto send = [this, &execution = frame.execution, address = frame.terms[endpoint]](
                          const documents::SelectQuery& query, ldscript::RowSink sink) {
      if (!address.is(Kind::Iri)) throw Failure("the endpoint is not an IRI");
      documents::require_access(execution.rights(), address.text());
      auto& client = execution.attachments().get<documents::SparqlClient>();
      client.explains = explains_;
      return client.select(address.lexical(), query, execution.context().unique_label() + "_", sink);
    };
    algebra::SelectText text{.prologue = service_.prologue,
                             .head = "SELECT *",
                             .where = service_.group_text,
                             .slots = service_.slots,
                             .names = service_.names};
    return known.try_emplace(endpoint, std::move(text), keys_, frame.terms, send).first->second;
  }

  /// The standard speaks of one request for all solutions. Where batches could differ from it, that is sent.
  void fetch_as_if_whole(RemoteAnswers& answers, std::vector<Ids> keys) const {
    const bool is_first = !answers.has_asked();
    const bool sends_values = std::ranges::none_of(
        keys, [](const Ids& key) { return std::ranges::count(key, no_term) == std::ssize(key); });
    try {
      answers.fetch(std::move(keys));
    } catch (const documents::Refused& refusal) {
      // It may know only SPARQL 1.0, or take only short queries.
      if (!sends_values || !refusal.blames_the_query()) throw;
      return answers.fetch_all();
    }
    if (service_.silent && !answers.has_asked()) answers.fetch_all();
    if (is_first && answers.replies_with_blanks() > 1 && answers.try_to_fetch_all())
      answers.count_only_last_reply();
  }

  void fetch(Frame& frame, TermId endpoint, std::vector<Ids> keys) const {
    RemoteAnswers& answers = answers_of(frame, endpoint);
    try {
      fetch_as_if_whole(answers, std::move(keys));
    } catch (const LimitExceeded&) {
      throw;
    } catch (const Failure& failure) {
      if (!service_.silent) {
        if (dynamic_cast<const NotPermitted*>(&failure) != nullptr) throw;
        throw Failure(name_of(frame.terms[endpoint]) + " failed: " + failure.what());
      }
      const auto one_empty_solution = std::make_shared<JoinTable>(service_.slots);
      one_empty_solution->add(Ids(service_.slots.size(), no_term));
      return answers.assume(one_empty_solution);
    }
    if (answers.replies_with_blanks() > 1 && !std::exchange(frame.state.of<State>(this).has_warned, true))
      frame.execution.warn(documents::split_blanks_warning(name_of(frame.terms[endpoint])));
  }

  static std::string name_of(const Value& endpoint) {
    if (!endpoint.is_bound()) return "SERVICE with an unbound variable";
    return "SERVICE " +
           to_turtle(endpoint.is(Kind::Iri) ? Value::iri(without_userinfo(endpoint.text())) : endpoint);
  }

  const algebra::Remote& service_;
  Slot endpoint_;
  Slots keys_;
  bool explains_;
};

}  // namespace

std::unique_ptr<RemoteJoin> join_service(const algebra::Remote& service, Slot endpoint, Slots keys,
                                         bool explains) {
  return std::make_unique<JoinService>(service, endpoint, std::move(keys), explains);
}

}  // namespace rasqal_ext::engine
