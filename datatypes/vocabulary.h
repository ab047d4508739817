#pragma once

#include <string>
#include <string_view>

namespace rasqal_ext {

struct Namespace {
  std::string_view prefix;
  std::string_view iri;

  /// The IRI of `local` in this namespace.
  std::string operator()(std::string_view local) const { return std::string(iri).append(local); }
};

namespace ns {
inline constexpr Namespace rdf{"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"};
inline constexpr Namespace rdfs{"rdfs", "http://www.w3.org/2000/01/rdf-schema#"};
inline constexpr Namespace xsd{"xsd", "http://www.w3.org/2001/XMLSchema#"};
inline constexpr Namespace owl{"owl", "http://www.w3.org/2002/07/owl#"};
inline constexpr Namespace foaf{"foaf", "http://xmlns.com/foaf/0.1/"};
inline constexpr Namespace sh{"sh", "http://www.w3.org/ns/shacl#"};
inline constexpr Namespace fn{"fn", "http://www.w3.org/2005/xpath-functions#"};
inline constexpr Namespace math{"math", "http://www.w3.org/2005/xpath-functions/math#"};
inline constexpr Namespace rif{"rif", "http://www.w3.org/2007/rif#"};
inline constexpr Namespace func{"func", "http://www.w3.org/2007/rif-builtin-function#"};
inline constexpr Namespace pred{"pred", "http://www.w3.org/2007/rif-builtin-predicate#"};
inline constexpr Namespace rq{"rq", "http://ns.inria.fr/sparql-function/"};
inline constexpr Namespace dt{"dt", "http://ns.inria.fr/sparql-datatype/"};
inline constexpr Namespace st{"st", "http://ns.inria.fr/sparql-template/"};
inline constexpr Namespace xt{"xt", "http://ns.inria.fr/sparql-extension/"};
inline constexpr Namespace us{"us", "http://ns.inria.fr/sparql-extension/user/"};
inline constexpr Namespace dom{"dom", "http://ns.inria.fr/sparql-extension/dom/"};
inline constexpr Namespace kg{"kg", "http://ns.inria.fr/corese.core.kgram/"};
inline constexpr Namespace sp{"sp", "http://spinrdf.org/sp#"};
inline constexpr Namespace ext{"ext", "urn:rasqal-ext:"};
}  // namespace ns

}  // namespace rasqal_ext
