# Bash completion for roqet-ext. The flags, languages and formats come from its own help.

# Prints the names that the help lists under a flag, such as -i.
_roqet_ext_choices() {
  "$1" --help | awk -v flag="$2" '/^  -/ { listing = index($1, flag) == 1 } listing && /^     ? ?[a-z]/ { print $1 }'
}

_roqet_ext() {
  local program=$1 word=$2 choices=
  case $3 in
    -i | --input) choices=$(_roqet_ext_choices "$program" -i) ;;
    -r | --results) choices=$(_roqet_ext_choices "$program" -r)' ttl nt nq rdf srj srx' ;;
    -R | --results-input-format) choices=$(_roqet_ext_choices "$program" -R) ;;
    -d | --dump-query) choices=$(_roqet_ext_choices "$program" -d) ;;
    -f | --feature) choices='noNet randSeed help' ;;
    --default-graph) choices='union unnamed' ;;
    --serve | --bind | --cors | --allow-host | --max-* | --timeout | --threads) compopt +o default ;;
    --tuning) choices='on off eager' ;;
    --store) choices='hashes: mapped: postgresql: sparql: sqlite:'; compopt -o plusdirs ;;
    --limit) choices='query-size= nesting= recursion= digits= list-size= string-size= regex-steps= requests= threads=' ;;
    *) [[ $word == -* ]] && choices=$("$program" --help | grep -E '^ +-' | grep -oE -- '--[a-z][a-z-]*') ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word" | sort -u)
  if [[ ${COMPREPLY[0]:-} == *[:=] ]]; then compopt -o nospace; fi
}

complete -o default -F _roqet_ext roqet-ext
