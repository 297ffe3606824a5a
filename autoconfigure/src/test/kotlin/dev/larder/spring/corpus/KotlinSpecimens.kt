package dev.larder.spring.corpus

import java.util.concurrent.Callable
import java.util.function.Supplier
import kotlin.time.Duration.Companion.seconds

sealed class Delivery {
  object Pending : Delivery()

  data object Lost : Delivery()

  data class Shipped(val carrier: String) : Delivery()
}

@JvmInline value class Isbn(val digits: String)

data class Parcel(val isbn: Isbn, val notes: List<String>, val delivery: Delivery) {
  companion object
}

data class Label(val name: String) {
  val shouted by lazy { name.uppercase() }
}

/** What the Kotlin compiler makes of an application's types. Java finds this class by its name. */
class KotlinSpecimens : Supplier<Map<String, Callable<Any>>> {
  override fun get() =
      mapOf<String, Callable<Any>>(
          "object" to Callable { Delivery.Pending },
          "data object" to Callable { Delivery.Lost },
          "companion object" to Callable { Parcel },
          "sealed data class" to Callable { Delivery.Shipped("post") },
          "value class" to Callable { Isbn("978") },
          "data class" to Callable { Parcel(Isbn("978"), emptyList(), Delivery.Pending) },
          "data class of a built list" to
              Callable { Parcel(Isbn("978"), buildList { add("a") }, Delivery.Lost) },
          "lazy property" to Callable { Label("a") },
          "Result" to Callable { Result.success(7u) },
          "Duration" to Callable { 90.seconds },
      )
}
