#include "tests/app/support/helpers.h"

#include "app/base/output.h"
#include "app/import/variables.h"

#include <string.h>

static const double readings[] = {1048.5, -2, 0.125, 7, 3.25, 0.5, 9};

static void assert_reads(const void *bytes, size_t size, const double *expected, size_t count)
{
    put_file("table.dat", bytes, size);
    g_autoptr(DataFile) file = must_read("table.dat");
    g_assert_cmpuint(count_arrays(file, 0, 2), ==, 1);
    g_assert_cmpuint(array_count(file->arrays->pdata[0]), ==, count);
    g_autofree double *values = array_to_reals(file->arrays->pdata[0], NULL);
    assert_near(values, expected, count, 0);
}

static void test_dialects(void)
{
    static const char *const texts[] = {
        "1048.5\n-2\n.125\n7\n3.25\n5e-1\n+9",
        "1048,5\n-2\n0,125\n7\n3,25\n0,5\n9\n",
        "1048.5, -2, 0.125, 7, 3.25, 0.5, 9,\n",
        "[1048.5 -2  0.125 7 3.25 0.5 9]",
        "Run 12\nsamples;7\n1.048,5;-2;0,125;7;3,25;0,5;9\n",
        "0,1,2,3,4,5,6\n1048.5,-2,0.125,7,3.25,0.5,9\n",
        ",0\n0,1048.5\n1,-2\n2,0.125\n3,7\n4,3.25\n5,0.5\n6,9\n",
        "sep=,\nn,U\n1,\"1,048.5\"\n2,-2\n3,0.125\n4,7\n5,3.25\n6,0.5\n7,9\nTotal,1066\n",
        "n,U\n1,\"1048,5\"\n2,-2\n3,\"0,125\"\n4,7\n5,\"3,25\"\n6,\"0,5\"\n7,9\n",
        ("# c\n0,1\t1\u00a0048,5\n0,2\t\u22122\n\n% "
         "c\n0,3\t0,125\n0,4\t7\n0,5\t3,25\n0,6\t0,5\n0,7\t9\n"),
        "1.0485D+03 # first\n-2\n0.125\n7\n3.25\n0.5\n9\nend of run\n",
        ("Gain,20\nt,U\n10:00,1048.5\n10:01,-2\n10:02,0.125\n10:03,7\n10:04,3.25\n10:05,0.5\n10:06,"
         "9\n"),
        "U,n\n1048.5,1\n-2,2\n0.125,3\n7,4\n3.25,5\n0.5,6\n9,7\n",
        ("Nr;U\n7E+00;1048,5\n8E+00;-2\n9E+00;0,125\n1.0E+01;7\n1.1E+01;3,25\n1.2E+01;0,5\n"
         "1.3E+01;9\n"),
        "1048,5\n-2\n1.250E-01\n7\n3,25\n0,5\n9\n",
        "5|20\nt|U\n1|1048.5\n2|-2\n3|0.125\n4|7\n5|3.25\n6|0.5\n7|9\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_test_message("text %zu", i);
        assert_reads(texts[i], strlen(texts[i]), readings, G_N_ELEMENTS(readings));
    }
}

static void test_encodings(void)
{
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE",     "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE", "WINDOWS-1252", "CP850"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    for (size_t i = 0; i < 6 * G_N_ELEMENTS(encodings); i++) {
        const char *encoding = encodings[i / 6];
        g_autoptr(GString) text = g_string_new(
            "Über Nacht;\n;\nNr;µV\n1;1048,5\n2;-2\n3;0,125\n4;7\n5;3,25\n6;0,5\n7;9\n");
        g_string_replace(text, "\n", line_ends[i % 3], 0);
        if (i % 2 && *encoding == 'U')
            g_string_prepend(text, "\ufeff");
        size_t size = 0;
        g_autofree char *bytes = g_convert(text->str, -1, encoding, "UTF-8", NULL, &size, NULL);
        assert_reads(bytes, size, readings, G_N_ELEMENTS(readings));
    }
}

static void test_one_comma(void)
{
    const char indexed[] = "1,48\n2,46\n3,51\n4,40\n5,47\n",
               decimal[] = "48,5\n46,25\n51,5\n40,75\n47,5\n";
    assert_reads(indexed, strlen(indexed), (double[]){48, 46, 51, 40, 47}, 5);
    assert_reads(decimal, strlen(decimal), (double[]){48.5, 46.25, 51.5, 40.75, 47.5}, 5);
}

static void test_named_columns(void)
{
    const char text[] = "t,left,right\n1,5,1\n2,4,8\n3,6,2\n4,1,1\n5,2,3\n6,1,1\n7,0,1\n";
    put_file("two.csv", text, strlen(text));
    g_autoptr(DataFile) file = must_read("two.csv");
    g_assert_cmpfloat(array_get(data_file_find(file, "left"), 1), ==, 4);
    g_assert_cmpfloat(array_get(data_file_find(file, "right"), 1), ==, 8);
    g_assert_true(data_file_find(file, "t")->is_member);
}

static void test_faults(void)
{
    static const char *const cases[][2] = {
        {"1,2,3\n4,5,6\n7,8\n1,2,3\n", "line 3 has 2 values, but other lines have 3"},
        {"1,2,3\n4,5,6\n1,2,3\n7,8", "line 4 has 2 values"},
        {"1.5\n2.5\nn/a\n3.5\n", "line 3, column 1 has “n/a”"},
        {"n;U\n1;\n2;5\n3;4\n4;4\n", "line 2"},
        {"1;2;3\n4;;6\n7;8;9\n", "line 2, column 2"},
        {"1.5\nNaN\n3\n", "NaN at index 1"},
        {"1;5 V\n2;4 V\n3;7 V\n", "no units"},
        {"n,U\n1,\n2,\n3,\n", "index"},
        {"1\n#DIV/0!\n3\n4\n", "line 2"},
        {"1,2,n/a,4\n", "column 3"},
        {"n/a,2,3,4\n", "column 1"},
        {"n\n0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n11\n12\n13\n14\n15\n", "index"},
        {"t,U\nn/a,3\n2,4\n3,1\n4,1\n", "line 2"},
        {"x,0,0\n1,0,1\n0,0,1\n", "line 1"},
        {"1.5 V\n2.4 V\n3.7 mV\n", "unit"},
        {"# Created by Octave\n1 2\n3 4\n# name: b\n5\n6\n", "-v7"},
        {"1,5\n7,25\n3,5\n2,75\n4.5\n6.5\n", "decimal marks are mixed: line 5"},
        {"4.5\n1,5\n7,25\n3,5\n2,75\n", "decimal marks are mixed: line 1"},
        {"1,5;2\n7,25;3\n3,5;1\n4.5;8\n", "decimal marks are mixed: line 4"},
        {"just words\n", "no numbers"},
        {"\1\2\3 binary", "not a known format"},
        {"", "empty"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        put_file("bad.csv", cases[i][0], strlen(cases[i][0]));
        assert_refused("bad.csv", "", APP_ERROR_INPUT, cases[i][1]);
        assert_refused("bad.csv", "", APP_ERROR_INPUT, "bad.csv");
    }
}

static void test_stray_lines(void)
{
    const char text[] = "Run 3\nU\n5.5\n2.5\n4.5\n1.5V\n3.5?\n";
    put_file("log.csv", text, strlen(text));
    g_autoptr(DataFile) file = must_read("log.csv");
    g_assert_true(has_notice(file->notices, "2 lines of log.csv have numbers outside the table"));
}

static void test_quoting(void)
{
    static const char *const cases[][2] = {{"plain", "plain"},
                                           {"a,b", "\"a,b\""},
                                           {"=1+1", "\"'=1+1\""},
                                           {" @x", "\"' @x\""},
                                           {"<b>&\"=1+1", "\"<b>&\"\"=1+1\""},
                                           {"", ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) line = g_string_new(NULL);
        csv_append_text(line, cases[i][0]);
        g_assert_cmpstr(line->str, ==, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/text/dialects", test_dialects);
    g_test_add_func("/text/encodings", test_encodings);
    g_test_add_func("/text/one-comma", test_one_comma);
    g_test_add_func("/text/named-columns", test_named_columns);
    g_test_add_func("/text/faults", test_faults);
    g_test_add_func("/text/stray-lines", test_stray_lines);
    g_test_add_func("/text/quoting", test_quoting);
    return run_in_scratch_folder();
}
