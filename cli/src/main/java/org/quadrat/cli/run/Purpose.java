package org.quadrat.cli.run;

import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** A heading in a command's help, with the options under it. It stands on a command, or on a set of options that it mixes in. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Repeatable(Purpose.Several.class)
public @interface Purpose {

    String PLACES = "Coordinates and identifiers";
    String READING = "Reading files";

    /** The heading. Classes may share one, and then their options are listed together. */
    String value();

    /** The options' names, separated by spaces. By default they are all that the class declares and that no purpose names. */
    String options() default "";

    /** Several purposes of one class. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.TYPE)
    @interface Several {
        Purpose[] value();
    }
}
