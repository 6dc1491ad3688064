#!/bin/sh
# Downloads one file across split.yaml with real programs, and prints the seconds that it took.
#
#   real.sh tcp|proxy|quic MEGABYTES [FLAGS OF SKYHOP EMULATE]
#
# It needs Linux, and Debian's packages iproute2, curl, python3, socat, openssl, ngtcp2-client and ngtcp2-server.
set -eu
kind=${1:?give tcp, proxy or quic} megabytes=${2:?give the size in megabytes}
shift 2
scenario=$(cd "$(dirname "$0")" && pwd)/split.yaml
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
mkdir site saved
head -c "${megabytes}000000" /dev/urandom > site/file

PATH=$PATH:/usr/sbin # which has gtlsserver
cubic='ip route replace 10.0.0.0/24 dev sky0 congctl cubic' # in place of the machine's default
server='python3 -m http.server -b 0.0.0.0 -d site 80 2> /dev/null >&2'
hub=true dish=true

case $kind in
tcp)
	client='curl -sS --noproxy "*" -o saved/file http://{server}/file'
	;;
proxy)
	hub='socat TCP-LISTEN:80 TCP:{server}:80'
	dish='socat TCP-LISTEN:80 TCP:{hub}:80'
	client='curl -sS --noproxy "*" -o saved/file http://{dish}/file'
	;;
quic)
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=server -keyout key.pem -out cert.pem 2> /dev/null
	server='gtlsserver --quiet --cc=cubic --htdocs=site 0.0.0.0 443 key.pem cert.pem 2> server.log'
	client='gtlsclient --quiet --exit-on-all-streams-close --download=saved {server} 443 https://server/file'
	;;
*)
	echo "$0: $kind is not tcp, proxy or quic" >&2
	exit 2
	;;
esac

skyhop emulate "$scenario" --set flows=null --json "$@" > result.json \
	--run "server=$cubic && $server" --run "hub=$cubic && $hub" --run "dish=$cubic && $dish" \
	--run "laptop=sleep 1; date +%s.%N > times; $client && date +%s.%N >> times"
cmp site/file saved/file
awk '{ seconds = $1 - seconds } END { printf "%.2f\n", seconds }' times
