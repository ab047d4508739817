<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE note [<!ENTITY outside SYSTEM "two-triples.ttl"><!ENTITY inside "in">]>
<note>[&outside;][&inside;] café</note>
