#include "plugin/documents/rdf_writer.h"

#include "datatypes/failure.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents {

using redland::made;

RdfWriter::RdfWriter(raptor_world* world, const std::string& syntax, raptor_iostream* output)
    : world_(world), serializer_(raptor_new_serializer(world, syntax.c_str())) {
  if (!serializer_) throw Failure("Raptor has no serializer named '" + syntax + "'");
  if (raptor_serializer_start_to_iostream(serializer_.get(), nullptr, output) != 0) {
    throw Failure("the " + syntax + " serializer could not start");
  }
}

void RdfWriter::write(const Value& subject, const Value& predicate, const Value& object) {
  const redland::Statement statement{made(raptor_new_statement(world_))};
  statement->subject = redland::to_node(world_, subject).release();
  statement->predicate = redland::to_node(world_, predicate).release();
  statement->object = redland::to_node(world_, object).release();
  if (!subject.is_resource() || !predicate.is(Kind::Iri) ||
      raptor_serializer_serialize_statement(serializer_.get(), statement.get()) != 0) {
    throw Failure("cannot write a triple that starts " + to_turtle(subject) + " " + to_turtle(predicate));
  }
}

void RdfWriter::finish() {
  if (raptor_serializer_serialize_end(serializer_.get()) != 0)
    throw Failure("the graph could not be written");
}

std::string write_to_string(raptor_world* world, const std::string& syntax,
                            const std::function<void(RdfWriter&)>& write) {
  // Raptor hands the text over when the stream is freed.
  struct Output {
    ~Output() { raptor_free_memory(text); }
    void* text = nullptr;
    std::size_t size = 0;
  } output;
  {
    const redland::Owned<raptor_iostream, raptor_free_iostream> stream{
        made(raptor_new_iostream_to_string(world, &output.text, &output.size, nullptr))};
    RdfWriter writer(world, syntax, stream.get());
    write(writer);
    writer.finish();
  }
  return output.text != nullptr ? std::string(static_cast<const char*>(output.text), output.size)
                                : std::string();
}

}  // namespace rasqal_ext::documents
