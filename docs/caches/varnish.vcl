# Varnish in front of `vodemu drive --origin 8081`. It is modelled by the policy lru.
#
#   varnishd -F -j none -T none -n "$PWD/varnish" -f "$PWD/varnish.vcl" -a 127.0.0.1:8080 \
#       -s malloc,256m -p lru_interval=0 -p nuke_limit=10000
#
# By default a hit renews an object's place only every 2 s, which is an age in a fast replay, and a
# miss fails if it needs the room of more than 50 objects.
vcl 4.1;

backend origin {
    .host = "127.0.0.1";
    .port = "8081";
}
