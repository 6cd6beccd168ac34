//! Gives a struct of options a `with_…` method for each field.

/// Each line is `method => field: type`. A field under `optional` is an `Option` of its type.
macro_rules! builders {
    ($options:ty { optional { $($set:ident => $field:ident: $kind:ty,)* } $($put:ident => $plain:ident: $other:ty,)* }) => {
        impl $options {
            $(
                #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
                #[must_use]
                pub fn $set(mut self, $field: $kind) -> Self {
                    self.$field = Some($field.into());
                    self
                }
            )*
            $(
                #[doc = concat!("Sets [`", stringify!($plain), "`](Self::", stringify!($plain), ").")]
                #[must_use]
                pub fn $put(mut self, $plain: $other) -> Self {
                    self.$plain = $plain;
                    self
                }
            )*
        }
    };
}

pub(crate) use builders;
