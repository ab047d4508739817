#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/limits/rights.h"
#include "datatypes/userinfo.h"
#include "plugin/documents/document.h"

namespace rasqal_ext::documents {

/// Throws NotPermitted unless the request may read files or use the network, whichever the IRI needs.
void require_access(const Rights& rights, std::string_view iri);

inline constexpr const char* rdf_media_types =
    "text/turtle, application/n-triples, application/n-quads, application/trig, "
    "application/rdf+xml;q=0.9, application/ld+json;q=0.8, */*;q=0.1";

bool is_file_iri(std::string_view iri);
/// The empty path gives the working folder.
std::string file_iri(const std::string& path);
std::string path_of_file(const std::string& iri);

/// The IRIs of the RDF files in a folder and below it, in order. Anything else gives its own IRI.
std::vector<std::string> documents_at(const std::string& iri);

/// Opens a `file:` IRI, or downloads any other. A name without a scheme is a file that is missing.
Document open_document(std::string_view iri, const char* accepted = rdf_media_types);
/// The whole text as checked UTF-8. A Failure names the document.
std::string read_text(Document document);
std::string read_text(std::string_view iri);

/// Runs `body`, and makes the Failure that it throws name `iri` as its source.
template <class Body>
auto attributed_to(std::string_view iri, Body body) {
  try {
    return body();
  } catch (const LimitExceeded&) {
    throw;
  } catch (const NotPermitted&) {
    throw;
  } catch (const Failure& failure) {
    if (!failure.source().empty()) throw;
    throw Failure(failure.what(), failure.place(), without_userinfo(iri));
  }
}

}  // namespace rasqal_ext::documents
