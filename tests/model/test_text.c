#include "model/support/buffer.h"
#include "tests/support/check.h"

static void expect(void (*escape)(vod_buffer *, const char *), const char *text,
                   const char *wanted) {
    vod_buffer buffer = {0};
    escape(&buffer, text);
    assert_string_equal(vod_buffer_text(&buffer), wanted);
    vod_buffer_free(&buffer);
}

TEST(text_stays_text) {
    expect(vod_buffer_json, "</script>\"\\\n", "\"\\u003c/script\\u003e\\\"\\\\\\u000a\"");
    expect(vod_buffer_json, "\xC3\xA9\xFF", "\"\xC3\xA9\xEF\xBF\xBD\"");
    expect(vod_buffer_xml, "<a b='c'>&\x01", "&#60;a b=&#39;c&#39;&#62;&#38;&#65533;");
    expect(vod_buffer_plain, "\x1b[2J", "\\x1b[2J");
    expect(vod_buffer_csv, "a,\"b\"", "\"a,\"\"b\"\"\"");
}

TEST(formulas_are_guarded_reversibly) {
    expect(vod_buffer_csv, "=1+1", "'=1+1");
    expect(vod_buffer_csv, "'=1", "''=1");
    expect(vod_buffer_csv, "'tis", "'tis");
    expect(vod_buffer_csv, "-5", "-5");
    require(vod_csv_is_guarded("'=1+1", 5) && vod_csv_is_guarded("''=1", 4));
    require(!vod_csv_is_guarded("'tis", 4) && !vod_csv_is_guarded("=1", 2));
}

TEST(long_formatted_text_is_whole) {
    vod_buffer buffer = {0};
    vod_buffer_printf(&buffer, "%1000d", 7);
    require(buffer.length == 1000 && buffer.bytes[999] == '7' && !buffer.failed);
    vod_buffer_free(&buffer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_stays_text),
        cmocka_unit_test(formulas_are_guarded_reversibly),
        cmocka_unit_test(long_formatted_text_is_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
