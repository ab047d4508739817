<!DOCTYPE note [<!ENTITY outside SYSTEM "two-triples.ttl"><!ENTITY inside "in">]>
<note>[&outside;][&inside;] café</note>
