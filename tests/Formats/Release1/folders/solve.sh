# Logs its call and prints a bowl. While a file named "hold" exists, the runs after the 12th wait.
echo "$1 $2" >> calls.log
[ -e hold ] && [ "$3" -gt 12 ] && sleep 600
LC_ALL=C awk -v x="$1" -v y="$2" 'BEGIN { printf "f = %.17g\n", (x - 0.6)^2 + (log(y) - 1)^2 + 0.5 * (x - 0.6)^4 }'
