#!/bin/sh
# Runs each exported script on a sound bus 1, then on a broken bus 7, and prints what it does.
set -eu

mkdir bin
cat >bin/i2cset <<'END'
#!/bin/sh -e
[ "$1" = -y ]
shift
if [ "$1" = -a ]; then shift; else [ $(($2 >= 0x08 && $2 <= 0x77)) = 1 ]; fi
bus=$1
shift
words=$*
[ $# -le 3 ] || [ "$words" != "${words% i}" ]
echo "${words% i}"
[ "$bus" = 1 ]
END
cat >bin/sleep <<'END'
#!/bin/sh
[ "$1" = 0.0005 ] && echo wait 500
END
chmod +x bin/* "$@"

# With nothing else on the path, the real i2cset cannot be reached.
for file; do
    echo case
    if PATH=$PWD/bin "./$file"; then echo ok; else echo error; fi
    if PATH=$PWD/bin "./$file" 7; then echo ok; else echo error; fi
done
