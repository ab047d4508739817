#include "ldscript/values/cycles.h"

#include <memory>

#include "catch.h"

namespace rasqal_ext::ldscript {
namespace {

/// A value that shares a token, so that a test can see when it is freed.
class Witness final : public Container {
 public:
  explicit Witness(std::shared_ptr<int> token) : token_(std::move(token)) {}

 private:
  void print_content(std::string&) const override {}
  std::shared_ptr<int> token_;
};

void store(CycleBreaker& cycles, const Value& list, const Value& item) {
  cycles.note_store(list, item);
  items_of(list).push_back(item);
}

TEST_CASE("A ring of lists is freed with the query") {
  const int length = GENERATE(0, 1, 100'000);
  const auto token = std::make_shared<int>();
  {
    CycleBreaker cycles;
    const Value first = make_list({Value::make<Witness>(Kind::Function, token)});
    Value last = first;
    for (int i = 0; i < length; ++i) last = make_list({last});
    store(cycles, first, last);
  }
  CHECK(token.use_count() == 1);
}

TEST_CASE("Lists that are merely shared outlive the query") {
  const Value outer = make_list();
  const Value inner = make_list(std::vector<Value>(1000, Value::integer(1)));
  {
    CycleBreaker cycles;
    store(cycles, outer, inner);
    store(cycles, outer, inner);
  }
  CHECK(items_of(outer).size() == 2);
  CHECK(items_of(inner).size() == 1000);
}

}  // namespace
}  // namespace rasqal_ext::ldscript
